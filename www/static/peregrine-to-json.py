#!/usr/bin/env python3
"""Turns a protocol script of Peregrine into JSON that Flockproof reads.

    python3 peregrine-to-json.py threshold.py --param threshold=3 --out threshold.json

This runs the script, so use it only on scripts that you trust. They may be written for Python 2 or 3.
"""

import argparse
import ast
import builtins
import contextlib
import functools
import inspect
import json
import re
import sys
import tokenize
import traceback
from collections import Counter
from typing import Any, Callable, Dict, Iterable, List, Optional, Tuple

Protocol = Dict[str, Any]


class Refusal(Exception):
    """What went wrong, in words for the user."""


def name_of(state: Any) -> str:
    """A state as "{}".format(state) spells it, which is how scripts write it into their formulas."""
    return str(state)


class Utils:
    """The helpers that Peregrine gives to every script."""

    @staticmethod
    def transition(pre: Iterable[Any], post: Iterable[Any]) -> Dict[str, Any]:
        pre, post = list(pre), list(post)
        name = "{} -> {}".format(", ".join(map(name_of, pre)), ", ".join(map(name_of, post)))
        return {"name": name, "pre": pre, "post": post}

    @staticmethod
    def silent(pre: Iterable[Any], post: Iterable[Any]) -> bool:
        return Counter(map(name_of, pre)) == Counter(map(name_of, post))


def listing(function: Callable[..., Iterable[Any]]) -> Callable[..., List[Any]]:
    return lambda *arguments: list(function(*arguments))


def old_division(dividend: Any, divisor: Any) -> Any:
    return dividend // divisor if isinstance(dividend, int) and isinstance(divisor, int) else dividend / divisor


def old_method(owner: Any, name: str) -> Any:
    if not isinstance(owner, dict):
        return getattr(owner, name)
    return owner.__contains__ if name == "has_key" else listing(getattr(owner, name.replace("iter", "")))


DICTIONARY_METHODS = {"keys", "values", "items", "iterkeys", "itervalues", "iteritems", "has_key"}

# Lists serve wherever Python 3's iterators do, so scripts of both versions get these.
NAMES = {
    "Utils": Utils,
    **{name: listing(getattr(builtins, name)) for name in ("range", "map", "filter", "zip")},
    "xrange": range,
    "reduce": functools.reduce,
    "unicode": str,
    "basestring": str,
    "long": int,
    "cmp": lambda a, b: (a > b) - (a < b),
    "_old_division": old_division,
    "_old_method": old_method,
}

# Each is tried only on a line that Python 3 rejects.
OLD_SYNTAX = [
    (r"\bprint\b[ \t]*(?![ \t(])(?:>>[^,]*,)?(.*?)[ \t]*(#[^\"']*)?$", r"print(\1)"),
    (r"\bexcept ([^:]+?), *(\w+) *:", r"except \1 as \2:"),
    (r"\braise (\w+), *(.*)$", r"raise \1(\2)"),
    (r"\b(\d+)L\b", r"\1"),
    (r"<>", r"!="),
]


def parse(source: str, path: str) -> Tuple[ast.Module, bool]:
    """The script's tree, and whether it needed Python 2's syntax."""
    lines, is_old = source.split("\n"), False
    while True:
        try:
            return ast.parse("\n".join(lines), path), is_old
        except SyntaxError as error:
            before, at = list(lines), min(error.lineno or 1, len(lines)) - 1
            if isinstance(error, TabError):
                lines = [re.sub(r"^[ \t]+", lambda indent: indent[0].expandtabs(8), line) for line in lines]
            else:
                rewritten = (re.sub(pattern, new, lines[at], count=1) for pattern, new in OLD_SYNTAX)
                lines[at] = next((line for line in rewritten if line != lines[at]), lines[at])
            if lines == before:
                raise Refusal(f"{path}, line {at + 1}: {error.msg}. Write this line as Python 3 does.") from None
            is_old = True


class OldMeaning(ast.NodeTransformer):
    """Gives dictionaries their Python 2 methods, and if asked, has `/` round whole numbers down."""

    def __init__(self, rounds_down: bool):
        self.rounds_down = rounds_down

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        self.generic_visit(node)
        if node.attr in DICTIONARY_METHODS and isinstance(node.ctx, ast.Load):
            return call("_old_method", node, node.value, ast.Constant(node.attr))
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if self.rounds_down and isinstance(node.op, ast.Div):
            return call("_old_division", node, node.left, node.right)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        if not (self.rounds_down and isinstance(node.op, ast.Div)):
            return node
        current = ast.parse(ast.unparse(node.target), mode="eval").body
        return ast.copy_location(ast.Assign([node.target], call("_old_division", node, current, node.value)), node)


def call(function: str, place: ast.AST, *arguments: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name(function, ast.Load()), list(arguments), []), place)


def set_parameters(params: Any, settings: Dict[str, Any]) -> None:
    """Sets values in a script's `params`, which holds a `scheme` of entries with a `value` each."""
    scheme = params.get("scheme", {}) if isinstance(params, dict) else {}
    for name, value in settings.items():
        if name not in scheme:
            raise Refusal(f"The script has no parameter {name}. It has: {', '.join(scheme) or 'none'}.")
        scheme[name]["value"] = value


def generate(tree: ast.Module, path: str, settings: Dict[str, Any]) -> Protocol:
    names = {**NAMES, "__name__": "protocol", "__file__": path}
    exec(compile(ast.fix_missing_locations(tree), path, "exec"), names)
    generator = names.get("generateProtocol")
    if not callable(generator):
        raise Refusal(f"{path} defines no function generateProtocol.")

    wanted = list(inspect.signature(generator).parameters)
    if len(wanted) == 1 and ("params" in names or wanted == ["params"]):
        set_parameters(names.get("params"), settings)
        return generator(names.get("params", {}))
    try:
        inspect.signature(generator).bind(**settings)
    except TypeError as error:
        raise Refusal(f"generateProtocol takes ({', '.join(wanted)}): {error}. Use --param NAME=VALUE.") from None
    return generator(**settings)


def with_names(protocol: Protocol) -> Protocol:
    """The protocol with every state spelt as text."""
    named = dict(protocol)
    for key in ("states", "initialStates", "trueStates"):
        named[key] = [name_of(state) for state in protocol[key]]
    named["transitions"] = [
        {**rule, **{side: [name_of(state) for state in rule[side]] for side in ("pre", "post")}}
        for rule in protocol["transitions"]
    ]
    if protocol.get("statesStyle"):
        named["statesStyle"] = {name_of(state): style for state, style in protocol["statesStyle"].items()}
    if isinstance(protocol.get("description"), str):
        named["description"] = " ".join(protocol["description"].split())
    used = {state for rule in named["transitions"] for state in rule["pre"] + rule["post"]}
    for state in sorted(used.union(named["initialStates"], named["trueStates"]).difference(named["states"])):
        raise Refusal(f"The script uses the state {state}, which is not among its states.")
    return named


def run(source: str, path: str, settings: Dict[str, Any], rounds_down: bool) -> Protocol:
    tree = OldMeaning(rounds_down).visit(parse(source, path)[0])
    try:
        # What the script prints must not get into the JSON.
        with contextlib.redirect_stdout(sys.stderr):
            return with_names(generate(tree, path, settings))
    except Refusal:
        raise
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
        place = f", line {lines[-1]}" if lines else ", in what generateProtocol returns"
        raise Refusal(f"{path}{place}: {type(error).__name__}: {error}") from None


def version_of(source: str, path: str) -> Optional[int]:
    """Whose `/` the script expects, if its text tells."""
    tree, is_old = parse(source, path)
    nodes = list(ast.walk(tree))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.module == "__future__"]
    if any(alias.name == "division" for node in imports for alias in node.names):
        return 3
    if is_old or any(isinstance(node, ast.Name) and node.id in ("xrange", "unicode") for node in nodes):
        return 2
    has_division = any(isinstance(node, ast.Div) for node in nodes)
    return 3 if not has_division or any(isinstance(node, ast.JoinedStr) for node in nodes) else None


def convert(source: str, path: str, settings: Dict[str, Any], version: Optional[int]) -> Protocol:
    version = version or version_of(source, path)
    if version:
        return run(source, path, settings, rounds_down=version == 2)

    results, refusals = [], []
    for rounds_down in (False, True):
        try:
            results.append(run(source, path, settings, rounds_down))
        except Refusal as refusal:
            refusals.append(refusal)
    if not results:
        raise refusals[0]
    meanings = [{key: value for key, value in result.items() if key != "statesStyle"} for result in results]
    if meanings[0] != meanings[-1]:
        raise Refusal(
            "The protocol depends on whether `/` rounds whole numbers down, as in Python 2. "
            "Say which version the script is for, with --python 2 or --python 3."
        )
    return results[0]


def setting(text: str) -> Tuple[str, Any]:
    name, has_value, value = text.partition("=")
    if not has_value:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text}")
    try:
        return name, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name, value


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("script")
    parser.add_argument("--param", type=setting, action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--python", type=int, choices=(2, 3), help="the version that the script is for")
    parser.add_argument("--out", metavar="FILE", help="write a new file, and not to standard output")
    arguments = parser.parse_args()
    try:
        with tokenize.open(arguments.script) as file:
            source = file.read()
        protocol = convert(source, arguments.script, dict(arguments.param), arguments.python)
        text = json.dumps(protocol, indent=1) + "\n"
        with open(arguments.out, "x") if arguments.out else contextlib.nullcontext(sys.stdout) as out:
            out.write(text)
    except (Refusal, OSError, SyntaxError, TypeError, UnicodeError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
