"""The segments of a .nl file, in whatever order they come."""

from collections.abc import Callable, Mapping

from snopt_py.autodiff import operations as op
from snopt_py.autodiff.graph import Graph
from snopt_py.formats.nl.entries import Entries, read_bounds
from snopt_py.formats.nl.expressions import ExpressionReader
from snopt_py.formats.nl.header import Header
from snopt_py.formats.nl.tokens import Tokens
from snopt_py.linalg.sparse.arrays import Reals

_REAL_SUFFIX = 4  # This bit of a suffix's kind says that its values are real.
_REFUSED = {"F": "imported functions", "L": "logical constraints"}


class Segments:
    """Rows and objectives each have an expression and a linear part, both kept by their numbers."""

    def __init__(self, header: Header, tokens: Tokens, refused_suffixes: Mapping[str, str]) -> None:
        """Each suffix to refuse comes with what it describes."""
        self.header, self._refused_suffixes = header, refused_suffixes
        self.tokens = tokens
        self.graph = Graph(header.columns)
        self.reader = ExpressionReader(tokens, self.graph)
        self.expressions: dict[str, dict[int, int]] = {"C": {}, "O": {}}
        self.linear = {
            "J": Entries(header.rows, header.columns),
            "G": Entries(header.objectives, header.columns),
        }
        self._linear_parts: dict[str, set[int]] = {"J": set(), "G": set()}
        self.bounds: dict[str, Reals] = {}
        self._guesses = {"x": Entries(1, header.columns), "d": Entries(1, header.rows)}
        self.maximized: set[int] = set()
        self.suffixes: dict[tuple[str, int], dict[int, float]] = {}  # A key is a name and a kind.

    def read(self) -> None:
        header, tokens = self.header, self.tokens
        readers: dict[str, Callable[[], None]] = {
            "C": lambda: self._expression("C", header.rows),
            "O": lambda: self._expression("O", header.objectives),
            "J": lambda: self._linear_part("J", header.rows),
            "G": lambda: self._linear_part("G", header.objectives),
            "r": lambda: self._bounds("r", header.rows),
            "b": lambda: self._bounds("b", header.columns),
            "d": lambda: self._guesses["d"].read_row(tokens, 0),
            "x": lambda: self._guesses["x"].read_row(tokens, 0),
            "V": self._defined_variable,
            "S": self._suffix,
            "k": self._column_counts,
            "K": self._column_counts,
        }
        while code := tokens.letter():
            if (letter := chr(code)) in _REFUSED:
                tokens.fail(f"{_REFUSED[letter]} are not supported")
            if letter not in readers:
                tokens.fail(f"'{letter}' starts no segment")
            readers[letter]()
        self._require_completeness()

    def guess(self, letter: str) -> Reals | None:
        """Return the first x, or for "d" the first multipliers, if the file gives any."""
        return self._guesses[letter].row(0) if self._guesses[letter].count else None

    def _expression(self, letter: str, count: int) -> None:
        number = self.tokens.index(f"the number of a {letter} segment", count)
        self._refuse_repeat(number in self.expressions[letter], letter, number)
        if letter == "O" and self.tokens.index("the objective's sense", 2):
            self.maximized.add(number)
        self.expressions[letter][number] = self.reader.read()

    def _linear_part(self, letter: str, count: int) -> None:
        number = self.tokens.index(f"the number of a {letter} segment", count)
        self._refuse_repeat(number in self._linear_parts[letter], letter, number)
        self._linear_parts[letter].add(number)
        self.linear[letter].read_row(self.tokens, number)

    def _bounds(self, letter: str, count: int) -> None:
        self._refuse_repeat(letter in self.bounds, letter)
        self.bounds[letter] = read_bounds(self.tokens, count)

    def _defined_variable(self) -> None:
        graph, tokens = self.graph, self.tokens
        number, count, _ = tokens.integer(), tokens.integer(), tokens.integer()
        self._refuse_repeat(number < graph.variables or number in self.reader.defined, "V", number)
        terms = [(self.reader.variable(), graph.constant(tokens.real())) for _ in range(count)]
        node = self.reader.read()
        for term in terms:
            node = graph.binary(op.ADD, node, graph.binary(op.MULTIPLY, *term))
        self.reader.defined[number] = node

    def _suffix(self) -> None:
        kind, count = self.tokens.integer(), self.tokens.integer()
        name, owner = self.tokens.word(), kind & 3
        values = self.suffixes.setdefault((name, owner), {})
        stop = (self.header.columns, self.header.rows, self.header.objectives, 1)[owner]
        for _ in range(count):
            index = self.tokens.index("an index", stop)
            values[index] = (self.tokens.real if kind & _REAL_SUFFIX else self.tokens.integer)()
            if values[index] and name in self._refused_suffixes:
                self.tokens.fail(
                    f"the suffix {name} describes {self._refused_suffixes[name]}, which are not supported"
                )

    def _column_counts(self) -> None:
        for _ in range(self.tokens.integer()):
            self.tokens.integer()

    def _refuse_repeat(self, repeated: bool, letter: str, number: int | str = "") -> None:
        if repeated:
            self.tokens.fail(f"the segment {letter}{number} gives something for the second time")

    def _require_completeness(self) -> None:
        """Nothing marks the end of the file, so only the header's counts can show that it was cut short."""
        header = self.header
        tallies = {
            "C segments": (len(self.expressions["C"]), header.rows),
            "O segments": (len(self.expressions["O"]), header.objectives),
            "bounds on rows": (len(self.bounds.get("r", ())), header.rows),
            "bounds on variables": (len(self.bounds.get("b", ())), header.columns),
            "entries in J segments": (self.linear["J"].count, header.row_entries),
            "entries in G segments": (self.linear["G"].count, header.objective_entries),
        }
        for what, (found, declared) in tallies.items():
            if found < declared:
                self.tokens.fail(f"the file ends after {found} of the {declared} {what}")
