// The host with every input free: nothing is assumed, not even that the command stream holds its payload.
module host_proof (
  input clk, input any_rst,
  input command_valid, input [2:0] command_op, input [`LANES-1:0] command_data, input [`PULSE_BITS-1:0] any_cycles,
  input response_ready,
  input row_wanted, input [`LANES-1:0] next_sdo, input [`LANES-1:0] noise
);
  // Random resets and long pulses would keep the search from ever reaching the cover.
  wire rst = any_rst && !`SEEKS_COVER;
  wire [`PULSE_BITS-1:0] command_cycles = `SEEKS_COVER ? any_cycles[4:0] : any_cycles;

  wire command_ready, response_valid, response_last, idle, led_clk, led_le, led_oe_n;
  wire [`LANES-1:0] response_data, led_sdi, led_sdo;
  ledsink_host dut (.*);

  // OE is low for dimming from a PULSE command until it rises again.
  reg pulse_was_taken = 0, was_dimming = 0;
  wire dimming = !led_oe_n && (pulse_was_taken || was_dimming);
  always @(posedge clk) begin
    pulse_was_taken <= command_valid && command_ready && command_op == `PULSE;
    was_dimming <= dimming;
  end

  // The row may change whenever the host says that it is idle.
  reg led_addr = 0;
  always @(posedge clk) if (idle && row_wanted) led_addr <= !led_addr;

  wire special_mode, detected, exercised;
  ledsink_rules #(`LIMITS) rules (.*);
  always @* if (idle) left_in_mode: assert (!special_mode);

  // SDO takes any new value at each edge that can move it, and is noise until its worst-case delay is over.
  reg was_clk = 0, was_le = 0;
  reg [`LANES-1:0] held_sdo = 0;
  wire sdo_moves = led_clk && !was_clk || `LE_MOVES_SDO && was_le && !led_le;
  wire [`LANES-1:0] sdo = sdo_moves ? next_sdo : held_sdo;
  wire [31:0] sdo_age;
  ledsink_age #(`SDO_DELAY) sdo_timer (clk, sdo_moves, sdo_age, );
  assign led_sdo = sdo_age + 1 >= `SDO_DELAY ? sdo : noise;  // it is sampled as this cycle ends

  reg response_waited = 0, has_responded = 0;
  always @(posedge clk) begin
    was_clk <= led_clk;
    was_le <= led_le;
    held_sdo <= sdo;
    response_waited <= response_valid && !response_ready;
    if (response_valid && response_last) has_responded <= 1;
  end
  always @* if (response_valid && !response_waited) sdo_sampling: assert (response_data == held_sdo);

  // Each op is started from idle, and the host becomes idle again.
  reg [7:0] begun = 0, finished = 0;
  always @(posedge clk) begin
    if (idle && command_valid) begun[command_op] <= 1;
    if (idle) finished <= begun;
  end
  `COVER(exercised && (finished & `OPS) == `OPS && has_responded == `READS && detected == `DETECTS)
endmodule
