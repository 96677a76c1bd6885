"""An upper bound on the stack of each function, from the call graph of a linked program."""

import re
from pathlib import Path

from . import elf
from .elf import Function
from .firmware import ROOT

# What a call through a pointer can reach: a pattern for "file: source line" of the call, and one
# for the names of its targets. A call that is not listed is taken to reach any function whose
# address the library holds, and a function that is not listed to be reached by any call.
POINTER_CALLS = {
    # The application's driver, whose stack is its own.
    r"^ffi/src/medium/": "^$",
    r"\.put\(": r"ByteSink>::put",
    r"\.take\(\)": r"ByteSource>::take",
    r"sample_at\(position": r"packet::",
    r"^src/log/append\.rs.* encode\(": r"Log<.*>::(append_\w+|commit|write_span)\b.*closure",
    r"^src/log/seek\.rs.* passes\(": r"::(find_block_of|skip_\w+)::",
    r"change_at\)": r"::(transact|fk_records_transact)::",
    r"transaction\.changes\(": r"Transaction<.*>::changes$",
    r"transaction\.write\(": r"Transaction<.*>::write$",
    r"transaction\.measure\(": r"Transaction<.*>::measure$",
    r"^src/records/read\.rs.* sink\(": r"(Records|Call)<.*>::(read|write_entry|assess)::",
}

# The codec's routines serve several callers. Below the first pattern, the second is never called.
NEVER_BELOW = {
    r"Log<.*>::draft$": r"Output<.*ByteSink>::put$",
    r"::Walk>::": r"Bits>::put$|Codec>::plan$",
    r"Log<.*>::write$": r"Bits>::take$",
}

Chain = tuple[Function, ...]


def depth(chain: Chain) -> int:
    return sum(function.frame for function in chain)


def source_text(lines: list[str]) -> str:
    place = re.match(r"(.*):([1-9]\d*)", lines[0]) if lines else None
    if not place:
        return ""
    return f"{place[1]}: {(ROOT / place[1]).read_text().splitlines()[int(place[2]) - 1]}"


class CallGraph:
    """The library has no recursion, so a path that would meet a function twice is no real one."""

    def __init__(self, program: Path) -> None:
        self.functions = elf.library_functions(program)
        self.pointed_to = frozenset(elf.address_taken(program) & self.functions.keys())
        sites = [site for each in self.functions.values() for site in each.pointer_calls]
        self.targets = {
            site: self.targets_of(source_text(lines))
            for site, lines in elf.source_lines(program, sites).items()
        }
        self.known: dict[tuple[int, frozenset[int], frozenset[str]], Chain] = {}

    def named(self, pattern: str) -> frozenset[int]:
        return frozenset(
            it for it in self.pointed_to if re.search(pattern, self.functions[it].name)
        )

    def targets_of(self, call: str) -> frozenset[int]:
        unlisted = self.pointed_to - self.named("|".join(POINTER_CALLS.values()))
        for site, targets in POINTER_CALLS.items():
            if re.search(site, call):
                return frozenset() if targets == "^$" else self.named(targets) | unlisted
        return self.pointed_to

    def deepest(self, name: str) -> Chain:
        """The frames that are on the stack when a call of `name` is at its deepest."""
        function = next(each for each in self.functions.values() if each.name == name)
        return self.descend(function, frozenset(), frozenset(), ())

    def descend(
        self,
        function: Function,
        above: frozenset[int],
        barred: frozenset[str],
        direct: tuple[int, ...],
    ) -> Chain:
        """`above` were entered through pointers; `direct` were called since the last of them."""
        if function.address in direct:
            raise ValueError(f"{function.name} is recursive")
        key = (function.address, above, barred)
        if key in self.known:
            return self.known[key]
        if any(re.search(pattern, function.name) for pattern in barred):
            return ()
        barred |= {it for start, it in NEVER_BELOW.items() if re.search(start, function.name)}
        chains: list[Chain] = [(function,)]
        for call in function.calls:
            callee = self.functions[call.target]
            below = self.descend(callee, above, barred, (*direct, function.address))
            chains.append(below if call.is_tail else (function, *below))
        for site in function.pointer_calls:
            for target in self.targets[site] - above:
                below = self.descend(self.functions[target], above | {target}, barred, ())
                chains.append((function, *below))
        self.known[key] = max(chains, key=depth)
        return self.known[key]
