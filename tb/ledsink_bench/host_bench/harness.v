// The host, a chain of driver RTL on each lane, and the delay of SDO.
// The host acts on rising edges of clk and the bench on falling ones, so no simulator can let them race.
`timescale 1ps/1ps
module host_harness #(
  parameter LANES = 1, CHAIN = 1, CHANNELS = 8, PULSE_BITS = 10,
  parameter PERIOD = 20000, SDO_DELAY = 0, LE_MOVES_SDO = 0
);
  localparam OUTPUTS = LANES * CHAIN * CHANNELS;

  reg clk = 0, rst = 0;
  always #(PERIOD / 2) clk = !clk;

  reg command_valid = 0, response_ready = 0;
  reg [2:0] command_op = 0;
  reg [LANES-1:0] command_data = 0;
  reg [PULSE_BITS-1:0] command_cycles = 0;
  wire command_ready, response_valid, response_last, idle, host_clk, host_le, host_oe_n;
  wire [LANES-1:0] response_data, host_sdi, host_sdo;
  ledsink_host host (
    .clk(clk), .rst(rst), .idle(idle),
    .command_valid(command_valid), .command_ready(command_ready),
    .command_op(command_op), .command_data(command_data), .command_cycles(command_cycles),
    .response_valid(response_valid), .response_ready(response_ready),
    .response_data(response_data), .response_last(response_last),
    .led_clk(host_clk), .led_sdi(host_sdi), .led_le(host_le), .led_oe_n(host_oe_n), .led_sdo(host_sdo)
  );

  // Strobes on the falling edge, so that Python wakes once for each beat and not for each cycle.
  reg took_command = 0, took_response = 0, received_last = 0;
  reg [LANES-1:0] received_data = 0;
  always @(posedge clk) begin
    took_command <= command_valid && command_ready;
    took_response <= response_valid && response_ready;
    {received_last, received_data} <= {response_last, response_data};
  end
  wire command_taken = took_command && !clk;
  wire received_valid = took_response && !clk;
  wire at_rest = idle && !response_valid && !took_response && !clk;

  // A response that is not taken must stay as it is, and no pin may follow an input.
  reg response_waited = 0, response_withdrawn = 0, pin_unregistered = 0;
  reg [LANES+2:0] pins_after_edge = {3'b001, {LANES{1'b0}}};
  wire [LANES+2:0] pins = {host_clk, host_le, host_oe_n, host_sdi};
  always @(posedge clk) begin
    response_waited <= response_valid && !response_ready && !rst;
    if (response_waited && {response_valid, response_last, response_data} !== {1'b1, received_last, received_data})
      response_withdrawn <= 1;
    if (pins !== pins_after_edge) pin_unregistered <= 1;
    #1 pins_after_edge = pins;
  end

  // A mode switch has one clock inside LE. Any more would shift through a transparent latch.
  reg le_at_last_clock = 0, shifted_inside_le = 0;
  always @(posedge host_clk or negedge host_le) begin
    le_at_last_clock <= host_le;
    if (host_le && le_at_last_clock) shifted_inside_le <= 1;
  end

  // A row changes as soon as idle allows it, so that row-ghost judges idle.
  reg led_addr = 0, was_idle = 0;
  always @(posedge clk) begin
    was_idle <= idle;
    if (idle && !was_idle) led_addr <= !led_addr;
  end

  // Another controller, which can borrow the pins and leave the drivers in a state that the host never would.
  reg borrowed = 0, other_clk = 0, other_le = 0, other_oe_n = 1;
  reg [LANES-1:0] other_sdi = 0;
  wire led_clk = borrowed ? other_clk : host_clk;
  wire led_le = borrowed ? other_le : host_le;
  wire led_oe_n = borrowed ? other_oe_n : host_oe_n;
  wire [LANES-1:0] led_sdi = borrowed ? other_sdi : host_sdi;

  reg [OUTPUTS-1:0] open_leds = 0;
  wire [OUTPUTS-1:0] led_out_n;
  wire [LANES-1:0] led_sdo;
  genvar lane, chip;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
      wire [CHAIN:0] serial;
      assign serial[0] = led_sdi[lane];
      assign led_sdo[lane] = serial[CHAIN];
      for (chip = 0; chip < CHAIN; chip = chip + 1) begin : chips
        localparam FIRST = (lane * CHAIN + chip) * CHANNELS;
        /* verilator lint_off PINMISSING */
        `LEDSINK_DRIVER driver (
`ifdef LEDSINK_OPEN_LEDS
          .open_led(open_leds[FIRST +: CHANNELS]),
`endif
          .clk(led_clk), .le(led_le), .oe_n(led_oe_n), .sdi(serial[chip]), .sdo(serial[chip + 1]),
          .out_n(led_out_n[FIRST +: CHANNELS])
        );
        /* verilator lint_on PINMISSING */
      end
    end
  endgenerate

  // From each edge that may move SDO until its worst-case delay is over, the host sees every bit inverted.
  // Unlike a plain delay, that corrupts each early sample, and unlike X, it does so in a two-state simulator.
  integer clocks = 0, clocks_arrived = 0, reads = 0, reads_arrived = 0;
  always @(posedge led_clk) begin
    clocks <= clocks + 1;
    clocks_arrived <= #(SDO_DELAY) clocks + 1;
  end
  always @(negedge led_le) if (LE_MOVES_SDO != 0) begin
    reads <= reads + 1;
    reads_arrived <= #(SDO_DELAY) reads + 1;
  end
  assign host_sdo = clocks == clocks_arrived && reads == reads_arrived ? led_sdo : ~led_sdo;
endmodule
