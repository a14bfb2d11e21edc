"""Items filed by a count, so that one with the least count can be found without a search of all.

The Markowitz search files rows and columns by their numbers of nonzeros, and the minimum degree ordering
files nodes by degree. Filing and withdrawing take constant time (Duff, Erisman and Reid 1986).
"""

from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers


class CountLists:
    """Each count has a doubly linked list: `first[count]`, then `following[item]`, until -1."""

    def __init__(self, items: int, largest_count: int) -> None:
        self.first = work_integers(largest_count + 1, -1)
        self.following = work_integers(items)
        self.preceding = work_integers(items)
        self.filed_under = work_integers(items, -1)

    def file(self, item: int, count: int) -> None:
        """Move the item to the head of this count's list, unless it is in that list already."""
        if self.filed_under[item] == count:
            return
        self.withdraw(item)
        head = self.first[count]
        self.following[item] = head
        self.preceding[item] = -1
        if head >= 0:
            self.preceding[head] = item
        self.first[count] = item
        self.filed_under[item] = count

    def withdraw(self, item: int) -> None:
        if self.filed_under[item] < 0:
            return
        before, after = self.preceding[item], self.following[item]
        if before >= 0:
            self.following[before] = after
        else:
            self.first[self.filed_under[item]] = after
        if after >= 0:
            self.preceding[after] = before
        self.filed_under[item] = -1
