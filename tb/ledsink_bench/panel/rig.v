// The clock, the panel and the recorder that surround a controller under test. Python sleeps while they run.
`timescale 1ps/1ps

// The brief clock's recorder calls into Verilator's own code, which the launcher's fallback must do without.
`ifdef LEDSINK_PLAIN_BUILD
`undef LEDSINK_BRIEF_CLOCK
`endif

// Rising edges fall on whole picoseconds, and the remainder is carried. So n cycles never measure less than a limit
// that they meet exactly, and a long run does not drift.
module ledsink_clock (output reg sysclk = 0, output reg rst = 1);
  integer whole, numerator, denominator, low, remainder = 0;

  initial begin
    if (!$value$plusargs("period_ps=%d", whole) || !$value$plusargs("period_numerator=%d", numerator)
        || !$value$plusargs("period_denominator=%d", denominator)) $fatal(1, "the clock's period is not given");
    low = whole - whole / 2;
    forever begin
      remainder = remainder + numerator;
      if (remainder >= denominator) begin
        remainder = remainder - denominator;
        #(low + 1) sysclk = 1;
      end else
        #(low) sysclk = 1;
`ifdef LEDSINK_BRIEF_CLOCK
      low = whole;
`else
      #(whole / 2) sysclk = 0;
`endif
    end
  end

`ifdef LEDSINK_BRIEF_CLOCK
  // Falling at the instant that it rose halves the simulator's time steps.
  always @(posedge sysclk) sysclk <= 0;
`endif

  reg [1:0] age = 0;
  always @(posedge sysclk) if (rst) begin
    age <= age + 1;
    rst <= age != 3;
  end
endmodule

`ifdef VERILATOR
`define LEDSINK_LOG_FORMAT "%u"  // it has no X or Z
`else
`define LEDSINK_LOG_FORMAT "%z"
`endif

// Appends `data` to a file whenever it changes, as 32-bit words of value and of X or Z. A change of `flush` empties
// the buffer. Its first change also records the first values.
module ledsink_log #(parameter FILE = "", parameter WORDS = 1) (input flush, input [32*WORDS-1:0] data);
  integer file;
  initial if ($test$plusargs("no_logs")) file = 0; else file = $fopen(FILE, "ab");
`ifdef LEDSINK_BRIEF_CLOCK
  // All changes follow a rising edge. Looking once, at the next one, is faster than watching every step in between.
  reg [32*WORDS-1:0] logged = 0;
  reg [63:0] last_edge = 0, stream = 0;
  reg [32*WORDS+63:0] record /* verilator public_flat_rd */;
  task catch_up;
    if (data != logged) begin
      logged = data;
      // Only Verilator runs this, and its $fwrite formats a byte at a time.
      record = {data, last_edge};
      if (stream == 0) stream = $c64("(QData)VL_CVT_I_FP(", file, ")");  // once, as the look-up takes a lock
      $c("std::fwrite(&", record, ", 4, ", WORDS + 2, ", (FILE*)", stream, ");");
    end
  endtask
  always @(posedge ledsink_top.rig.sysclk) if (file != 0) begin
    catch_up;
    last_edge = $time;
  end
`else
  always @(data) if (file != 0) $fwrite(file, `LEDSINK_LOG_FORMAT, {data, $time});
`endif
  always @(flush) if (file != 0) begin
`ifdef LEDSINK_BRIEF_CLOCK
    catch_up;
`endif
    $fwrite(file, `LEDSINK_LOG_FORMAT, {data, $time});
    $fflush(file);
  end
endmodule

module ledsink_panel #(parameter LANES = 1, CHAIN = 1, CHANNELS = 8, SCAN = 1, ADDRESS_LINES = 1, REGISTERS = 0) (
  input flush, clk, le, oe_n,
  input [LANES-1:0] sdi,
  input [ADDRESS_LINES-1:0] addr,
  output [LANES-1:0] sdo
);
  localparam STAGES = CHAIN * CHANNELS;
  localparam OUTPUTS = LANES * STAGES;
  localparam STATE_WORDS = ((1 + REGISTERS) * OUTPUTS + 31) / 32;

  wire [OUTPUTS-1:0] out_n, cfg, cfg2;

`ifdef LEDSINK_OPEN_LEDS
  // An output has an LED in each row, so what it detects depends on the row. With no row on, all look open.
  reg [OUTPUTS-1:0] open_in_row [0:SCAN-1];
`ifdef LEDSINK_ROWS_SHIFT_REGISTER
  reg [SCAN-1:0] rows = 0;
  always @(posedge addr[0]) if (addr[1]) rows <= {rows, addr[2]};
`elsif LEDSINK_ROWS_SM5266
  reg [7:0] row_stages = 0;
  always @(posedge addr[0]) if (addr[2]) row_stages <= {row_stages, addr[1]};
  wire [31:0] row_outputs = row_stages << 8 * addr[4:3];
  wire [SCAN-1:0] rows = row_outputs;
`elsif LEDSINK_ROWS_ONE_LOW
  wire [SCAN-1:0] rows = ~addr;
`elsif LEDSINK_ROWS_ONE_HOT
  wire [SCAN-1:0] rows = addr;
`elsif LEDSINK_ROWS_BINARY
  wire [SCAN-1:0] rows = SCAN == 1 ? 1 : 1 << addr;
`else
  wire [SCAN-1:0] rows = 0;
  initial $fatal(1, "rig.v does not decode this kind of row address");
`endif
  function [OUTPUTS-1:0] open_in(input [SCAN-1:0] selected);
    integer row;
    begin
      open_in = {OUTPUTS{1'b1}};
      for (row = 0; row < SCAN; row = row + 1) if (selected[row]) open_in = open_in & open_in_row[row];
    end
  endfunction
  reg [OUTPUTS-1:0] open_led;
  reg is_loaded = 0;
  initial #1 begin  // by now the cocotb test has written the file
    $readmemh("open_leds.hex", open_in_row);
    is_loaded = 1;
  end
  always @(rows or is_loaded) open_led <= open_in(rows);
`endif

  genvar lane, unit;
  generate for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
    wire link [0:CHAIN];
    wire [STAGES-1:0] lane_out_n, lane_cfg, lane_cfg2;
    assign link[0] = sdi[lane];
    assign sdo[lane] = link[CHAIN];
    assign out_n[lane*STAGES +: STAGES] = lane_out_n;
    assign cfg[lane*STAGES +: STAGES] = lane_cfg;
    assign cfg2[lane*STAGES +: STAGES] = lane_cfg2;
    for (unit = 0; unit < CHAIN; unit = unit + 1) begin : units
      `LEDSINK_DRIVER driver (
`ifdef LEDSINK_OPEN_LEDS
        .open_led(open_led[lane*STAGES + unit*CHANNELS +: CHANNELS]),
`endif
`ifdef LEDSINK_CFG
        .cfg(lane_cfg[unit*CHANNELS +: CHANNELS]),
`endif
`ifdef LEDSINK_CFG2
        .cfg2(lane_cfg2[unit*CHANNELS +: CHANNELS]),
`endif
        .clk(clk), .le(le), .oe_n(oe_n), .sdi(link[unit]), .sdo(link[unit+1]),
        .out_n(lane_out_n[unit*CHANNELS +: CHANNELS])
      );
    end
`ifndef LEDSINK_CFG
    assign lane_cfg = 0;
`endif
`ifndef LEDSINK_CFG2
    assign lane_cfg2 = 0;
`endif
  end endgenerate

  localparam LANE_BITS = LANES > 32 ? 64 : LANES > 16 ? 32 : 16;
  wire [LANE_BITS-1:0] wide_sdi = sdi, wide_sdo = sdo;
  localparam ADDRESS_BITS = ADDRESS_LINES > 32 ? 64 : 32;
  wire [ADDRESS_BITS-1:0] wide_addr = addr;
  wire [31:0] controls = {oe_n, le, clk};
  wire [32*STATE_WORDS-1:0] state = {cfg2, cfg, out_n};  // cut short where the part has fewer registers
  localparam PIN_WORDS = (2 * LANE_BITS + ADDRESS_BITS + 32) / 32;
  ledsink_log #("pins.log", PIN_WORDS) pin_log (flush, {wide_sdo, wide_sdi, wide_addr, controls});
  ledsink_log #("drivers.log", STATE_WORDS) driver_log (flush, state);
endmodule
