// Drives and checks two chips in cascade, starting from the levels FIRST in one of the ways that a bench might.
`timescale 1ns/1ps

module pins #(parameter [3:0] FIRST = 0, parameter STYLE = 0, parameter BITS = 16, parameter SECOND_LATCH = 0) (
    output clk, sdi, le, oe_n, input sdo, input [BITS-1:0] out_n
);
  localparam DECLARED = 0, INITIAL = 1, RESET_LATER = 2;
  localparam [31:0] WORD = 32'h9c35_a6e1;

  reg [3:0] declared = FIRST, assigned;
  assign {clk, sdi, le, oe_n} = STYLE == DECLARED ? declared : assigned;

  task drive(input [3:0] levels);
    begin
      #10 declared = levels;
      assigned = levels;
    end
  endtask

  task check(input expected_sdo, input [BITS-1:0] lit);
    #1 if (sdo === expected_sdo && out_n === ~lit) $display("ok");
    else $display("wrong: %m at %0t: sdo %b out_n %b", $time, sdo, out_n);
  endtask

  integer n;
  initial begin
    if (STYLE == INITIAL) assigned = FIRST;
    check(0, 0);
    drive(FIRST);
    check(0, 0);
    drive({1'b0, FIRST[2:0]});
    drive(4'b0000);
    check(0, 0);
    for (n = BITS - 1; n >= 0; n = n - 1) begin
      drive({1'b0, WORD[n], 2'b00});
      drive({1'b1, WORD[n], 2'b00});
    end
    drive(4'b0000);
    check(WORD[BITS-1], 0);
    drive(4'b0010);
    drive(4'b0000);
    if (SECOND_LATCH != 0) begin
      drive(4'b0001);
      drive(4'b0000);
    end
    check(WORD[BITS-1], WORD[BITS-1:0]);
    drive(4'b0001);
    check(WORD[BITS-1], 0);
  end
endmodule
