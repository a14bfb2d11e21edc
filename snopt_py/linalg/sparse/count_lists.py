"""Rows or columns filed by their number of nonzeros, for the Markowitz search."""

from snopt_py.linalg.sparse.arrays import integers


class CountLists:
    """Doubly linked lists: `first[count]`, then `following[item]`, until -1."""

    def __init__(self, items: int, largest_count: int) -> None:
        self.first = integers(largest_count + 1, -1)
        self.following = integers(items)
        self.preceding = integers(items)
        self.filed_under = integers(items, -1)

    def file(self, item: int, count: int) -> None:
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
