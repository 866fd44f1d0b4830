"""The frame buffer's RAM."""

from amaranth import ClockSignal, Instance, Module
from amaranth.build import Platform
from amaranth.lib import memory, wiring
from amaranth.lib.wiring import In, Out

# Amaranth gives every memory initial contents, which rules out RAMs such as the iCE40 UP5K's SPRAM.
_VERILOG = """\
/* verilator lint_save */
/* verilator lint_off DECLFILENAME */
/* verilator lint_off TIMESCALEMOD */
// The frame buffer: one port, and no initial contents. `q` is not used in the cycle after a write.
module {name} #(
    parameter WORDS = 2,
    parameter ADDRESS_BITS = 1,
    parameter GROUPS = 1,
    parameter GROUP_BITS = 1
) (
    input  wire                         clk,
    input  wire [ADDRESS_BITS-1:0]      address,
    input  wire                         write,
    input  wire [GROUPS-1:0]            groups,
    input  wire [GROUP_BITS-1:0]        d,
    output reg  [GROUPS*GROUP_BITS-1:0] q
);
  reg [GROUPS*GROUP_BITS-1:0] words[0:WORDS-1];
  integer group;

  always @(posedge clk)
    if (write) begin
      for (group = 0; group < GROUPS; group = group + 1)
        if (groups[group]) words[address][group*GROUP_BITS+:GROUP_BITS] <= d;
    end else q <= words[address];
endmodule
/* verilator lint_restore */
"""


def ram_verilog(name: str) -> str:
    """The module that `SinglePortRam` instantiates."""
    return _VERILOG.format(name=name)


class SinglePortRam(wiring.Component):
    """Reads in every cycle that does not write, and has the word on `q` one cycle later.

    It is an instance of `ram_verilog(module)` if `module` is given or if there is a platform. Otherwise it is an
    Amaranth memory, which Amaranth's simulator can run.

    Members:
        groups: which groups of the word take `d` in a write.
    """

    def __init__(self, *, words: int, groups: int, group_bits: int, module: str | None = None) -> None:
        self._words = words
        self._module = module
        super().__init__(
            {
                "address": In(range(words)),
                "write": In(1),
                "groups": In(groups),
                "d": In(group_bits),
                "q": Out(groups * group_bits),
            }
        )

    def elaborate(self, platform: Platform | None) -> Module:
        m = Module()
        if self._module is None and platform is None:
            m.submodules.words = words = memory.Memory(shape=len(self.q), depth=self._words, init=[])
            read = words.read_port()
            write = words.write_port(granularity=len(self.d))
            m.d.comb += [
                read.addr.eq(self.address),
                write.addr.eq(self.address),
                read.en.eq(~self.write),
                self.q.eq(read.data),
                write.en.eq(self.groups & self.write.replicate(len(self.groups))),
                write.data.eq(self.d.replicate(len(self.groups))),
            ]
            return m
        module = self._module or "ledsink_ram"
        if self._module is None and platform is not None:
            platform.add_file(f"{module}.v", ram_verilog(module))
        m.submodules.words = Instance(
            module,
            p_WORDS=self._words,
            p_ADDRESS_BITS=len(self.address),
            p_GROUPS=len(self.groups),
            p_GROUP_BITS=len(self.d),
            i_clk=ClockSignal(),
            i_address=self.address,
            i_write=self.write,
            i_groups=self.groups,
            i_d=self.d,
            o_q=self.q,
        )
        return m
