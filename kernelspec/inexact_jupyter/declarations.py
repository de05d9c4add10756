"""Finds the variables that a Go cell declares at its top level."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_TOKEN = re.compile(
    r"""(?P<comment>//[^\n]*|/\*.*?\*/)
      | (?P<string>"(?:\\.|[^"\\\n])*"|`[^`]*`|'(?:\\.|[^'\\\n])*')
      | (?P<word>[\w.]+)
      | :=|\+\+|--|\S|\n""",
    re.VERBOSE | re.DOTALL,
)
_OPEN, _CLOSE = set("([{"), set(")]}")

Token = re.Match[str]


@dataclass(frozen=True)
class Variable:
    """A declared variable. Each field is Go source, and empty where the cell gives none."""

    name: str
    type: str
    value: str
    comment: str


def variables(source: str) -> list[Variable]:
    """Returns the variables of a cell in order. Code that does not parse is passed over."""
    code = re.sub(r"(?m)^[%!].*$", "", source)  # magics
    found: list[Variable] = []
    for statement in _statements(list(_TOKEN.finditer(code))):
        if statement[0][0] != "var":
            found += _declared(statement, ":=")
        elif len(statement) > 1 and statement[1][0] == "(":
            for spec in _statements(statement[2:]):
                found += _declared(spec, "=")
        else:
            found += _declared(statement[1:], "=")
    return [variable for variable in found if variable.name != "_"]


def _with_depth(tokens: list[Token]) -> Iterator[tuple[Token, int]]:
    """Yields each token with the number of brackets open after it, up to a stray closing one."""
    depth = 0
    for token in tokens:
        depth += (token[0] in _OPEN) - (token[0] in _CLOSE)
        if depth < 0:
            return
        yield token, depth


def _statements(tokens: list[Token]) -> Iterator[list[Token]]:
    """Splits where Go puts a semicolon. A comment stays with the statement that it follows."""
    statement: list[Token] = []
    complete = False
    for token, depth in _with_depth(tokens):
        if depth == 0 and (token[0] == ";" or (token[0] == "\n" and complete)):
            if statement:
                yield statement
            statement, complete = [], False
        elif token["comment"]:
            statement += [token] if statement else []
        elif token[0] != "\n" or depth > 0:
            statement.append(token)
            complete = bool(token.lastgroup) or token[0] in _CLOSE or token[0] in ("++", "--")
    if statement:
        yield statement


def _split(tokens: list[Token], separator: str) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token, depth in _with_depth(tokens):
        if depth == 0 and token[0] == separator:
            parts.append([])
        elif not token["comment"]:
            parts[-1].append(token)
    return parts


def _text(tokens: list[Token]) -> str:
    return tokens[0].string[tokens[0].start() : tokens[-1].end()] if tokens else ""


def _declared(spec: list[Token], assign: str) -> list[Variable]:
    """Reads `names := values`, or `names type = values` without its `var`."""
    left, *right = _split(spec, assign)
    names = _split(left, ",")
    type_tokens = names[-1][1:]
    names[-1] = names[-1][:1]
    if assign == ":=" and (not right or type_tokens):
        return []
    if not all(_text(name).isidentifier() for name in names):
        return []
    values = _split(right[0], ",") if right else []
    if len(values) != len(names):
        values = [right[0] if right else []] * len(names)
    comment = (spec[-1]["comment"] or "").removesuffix("*/")[2:].strip()
    return [
        Variable(_text(name), _text(type_tokens), _text(value), comment)
        for name, value in zip(names, values, strict=True)
    ]
