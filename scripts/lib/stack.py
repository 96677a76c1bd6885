"""An upper bound on the stack of each function, from the call graph of a linked program."""

from pathlib import Path

from . import elf
from .elf import Function

# What these call through a pointer is the application's driver, whose stack is its own.
DRIVER = "flashkeep_ffi::medium::Driver as"

Chain = tuple[Function, ...]


def depth(chain: Chain) -> int:
    return sum(function.frame for function in chain)


class CallGraph:
    """A call through a pointer is taken to reach any function whose address the library holds.

    The library has no recursion, so a path that would meet a function twice is no real one.
    """

    def __init__(self, program: Path) -> None:
        self.functions = elf.library_functions(program)
        self.pointed_to = frozenset(elf.address_taken(program) & self.functions.keys())
        self.known: dict[tuple[int, frozenset[int]], Chain] = {}

    def deepest(self, name: str) -> Chain:
        """The frames that are on the stack when a call of `name` is at its deepest."""
        function = next(each for each in self.functions.values() if each.name == name)
        return self.descend(function, frozenset(), ())

    def descend(self, function: Function, above: frozenset[int], direct: tuple[int, ...]) -> Chain:
        """`above` were entered through pointers; `direct` were called since the last of them."""
        if function.address in direct:
            raise ValueError(f"{function.name} is recursive")
        key = (function.address, above)
        if key not in self.known:
            chains: list[Chain] = [(function,)]
            for call in function.calls:
                callee = self.functions[call.target]
                below = self.descend(callee, above, (*direct, function.address))
                chains.append(below if call.is_tail else (function, *below))
            if function.calls_pointer and DRIVER not in function.name:
                for target in self.pointed_to - above:
                    below = self.descend(self.functions[target], above | {target}, ())
                    chains.append((function, *below))
            self.known[key] = max(chains, key=depth)
        return self.known[key]
