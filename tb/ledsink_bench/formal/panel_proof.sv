// The panel controller with nothing assumed. The inputs that are left open here are free.
module panel_proof (input clk, input any_rst);
  wire rst = any_rst && !`SEEKS_COVER;  // random resets would keep the search from ever reaching the cover
  wire led_clk, led_le, led_oe_n, frame_start;
  wire [`LANES-1:0] led_sdi;
  wire [`ADDRESS_LINES-1:0] led_addr;
  ledsink_controller dut (.clk, .rst, .frame_start, .led_clk, .led_sdi, .led_le, .led_oe_n, .led_addr);

  // These are connected once the design is flat: the host's own flag, and which of the two pictures is read.
  wire dimming, front;
  wire special_mode, detected, exercised;
  ledsink_rules #(`LIMITS) rules (.*);

  reg was_dimming = 0, was_front = 0;
  reg [`ADDRESS_LINES-1:0] was_addr = 0;
  always @(posedge clk) begin
    was_dimming <= dimming;
    was_front <= front;
    was_addr <= led_addr;
  end

  // A shifting row driver's clock is on line A. It stays high for its time, and the other lines hold still meanwhile.
  wire [31:0] since_row_clock_rose;
  ledsink_age #(`ROW_CLOCK) row_clock_timer (clk, led_addr[0] && !was_addr[0], , since_row_clock_rose);
  wire row_clock_falls = was_addr[0] && !led_addr[0];
  always @* if (`SHIFTS_ROWS && row_clock_falls) row_clock: assert (since_row_clock_rose >= `ROW_CLOCK);
  always @* if (`SHIFTS_ROWS && led_addr[0]) row_data: assert (led_addr >> 1 == was_addr >> 1);

  // Once the pictures have swapped, no pulse begins until a frame does.
  reg has_swapped = 0;
  always @(posedge clk) has_swapped <= front != was_front || has_swapped && !frame_start;
  always @* if (`WHOLE_ORDER && dimming && !was_dimming) swap_in_frame: assert (!has_swapped || frame_start);

  // The two hazards are there to be avoided: data is shifted under a pulse, and the row changes after one.
  reg has_lit = 0, shifted_while_lit = 0, changed_after_light = 0;
  always @(posedge clk) begin
    if (dimming) has_lit <= 1;
    if (dimming && led_clk) shifted_while_lit <= 1;
    if (has_lit && led_addr != was_addr) changed_after_light <= 1;
  end
  `COVER(exercised && shifted_while_lit && changed_after_light && detected == `DETECTS)
endmodule
