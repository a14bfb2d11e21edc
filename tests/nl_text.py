"""Small AMPL .nl files, written as text."""


def nl(objective, rows=(), n=3, more="", bounds="3", sense=0, counts=None):
    """The text of a file. Expressions are blank-separated, and `rows` pairs each with its bound."""
    header = {1: "g3 1 1 0", 2: f"{n} {len(rows)} 1 0 0", 3: "0 0", 4: "0 0", 5: "0 0 0", 6: "0 0 0 1"}
    header |= {7: "0 0 0 0 0", 8: "0 0", 9: "0 0", 10: "0 0 0 0 0"} | (counts or {})
    lines = [*header.values(), *more.split(";")]
    for i, (expression, _) in enumerate(rows):
        lines += [f"C{i}", *expression.split()]
    lines += [f"O0 {sense}", *objective.split(), "r", *(bound for _, bound in rows), "b", *[bounds] * n]
    return "\n".join(filter(None, lines)) + "\n"
