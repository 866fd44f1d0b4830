// The drivers' rules as assertions, for any design whose pins change only on rising edges of `clk`.
// Limits are in cycles of `clk`. limits.py works them out from a part's datasheet figures.

// The cycles since `happens`, up to MOST. `earlier` looks past an event in this very cycle.
module ledsink_age #(parameter MOST = 1) (input clk, input happens, output [31:0] now, output [31:0] earlier);
  reg [$clog2(MOST + 1)-1:0] count = MOST;
  always @(posedge clk) count <= happens ? 1 : count + (count != MOST);
  assign earlier = count;
  assign now = happens ? 0 : count;
endmodule

module ledsink_rules #(
  parameter LANES = 1, ADDRESS_LINES = 1,
  parameter TSU_D = 1, TH_D = 1, TSU_L = 1, TH_L = 1, TSU_OE = 1, TH_OE = 1,
  parameter TW_CLK = 1, TW_L = 1, TW_OE = 1, TW_ED2 = 1, F_CLK = 1, CASCADE = 1,
  parameter ROW_GHOST = 1, ROW_SWITCH = 0, STALE_DATA = 1,
  parameter HAS_MODES = 0,
  parameter STRICT_SWITCH = 0,      // all ten levels of the sequence count
  parameter DETECTS_OPEN_LEDS = 0,  // OE low in the special mode loads the LEDs' status
  parameter COUNTS_CLOCKS = 0,
  parameter LE_COMMANDS = 1         // bit n: an LE pulse over n clocks is a command
) (
  input clk,
  input led_clk, input [LANES-1:0] led_sdi, input led_le, input led_oe_n, input [ADDRESS_LINES-1:0] led_addr,
  input dimming,         // OE is low to give light, and not as a signal to the drivers
  output special_mode,   // at the start it may be either
  output detected,       // an open-LED status has been loaded
  output exercised       // every other rule that the part has was put to the test at least once
);
  function integer larger(input integer a, input integer b);
    larger = a > b ? a : b;
  endfunction

  // First values are not edges.
  reg running = 0;
  reg was_clk, was_le, was_oe_n;
  reg [LANES-1:0] was_sdi;
  reg [ADDRESS_LINES-1:0] was_addr;
  always @(posedge clk) begin
    running <= 1;
    was_clk <= led_clk;
    was_le <= led_le;
    was_oe_n <= led_oe_n;
    was_sdi <= led_sdi;
    was_addr <= led_addr;
  end
  wire clk_edge = running && led_clk != was_clk;
  wire rise = clk_edge && led_clk;
  wire le_edge = running && led_le != was_le;
  wire le_fall = le_edge && !led_le;
  wire oe_edge = running && led_oe_n != was_oe_n;
  wire oe_fall = oe_edge && !led_oe_n;
  wire oe_rise = oe_edge && led_oe_n;
  wire sdi_edge = running && led_sdi != was_sdi;
  wire row_change = running && led_addr != was_addr;

  wire [31:0] clk_width, since_rise, sdi_age, le_age, le_width, oe_age, oe_width, row_age;
  localparam LONGEST_AFTER_RISE = larger(larger(F_CLK, CASCADE), larger(TH_D, larger(TH_L, TH_OE)));
  localparam LONGEST_AFTER_OE = larger(larger(TW_OE, TW_ED2), larger(TSU_OE, ROW_GHOST));
  ledsink_age #(TW_CLK) clk_timer (clk, clk_edge, , clk_width);
  ledsink_age #(LONGEST_AFTER_RISE) rise_timer (clk, rise, , since_rise);
  ledsink_age #(TSU_D) sdi_timer (clk, sdi_edge, sdi_age, );
  ledsink_age #(larger(TSU_L, larger(TW_L, STALE_DATA))) le_timer (clk, le_edge, le_age, le_width);
  ledsink_age #(LONGEST_AFTER_OE) oe_timer (clk, oe_edge, oe_age, oe_width);
  ledsink_age #(larger(ROW_SWITCH, 1)) row_timer (clk, row_change, row_age, );

  // The mode switch. after[n]: the last clock was edge n of a sequence that has matched so far.
  reg [4:1] after = 0;
  reg chose_special = 0, blocked_at_4 = 0;
  reg special;
  wire le_fits = !led_le || !STRICT_SWITCH;
  wire [5:1] fits = !HAS_MODES ? 0 : {
    after[4] && (led_oe_n && !led_le || !STRICT_SWITCH),
    after[3] && (led_oe_n || !STRICT_SWITCH),
    after[2] && led_oe_n && le_fits,
    after[1] && !led_oe_n && le_fits,
    led_oe_n && le_fits
  };
  wire starts_switch = rise && fits[3];
  wire detecting = DETECTS_OPEN_LEDS && special;
  assign special_mode = HAS_MODES && (rise && fits[5] ? chose_special : special);
  always @(posedge clk) if (rise) begin
    after <= fits[4:1];
    blocked_at_4 <= after[3];
    if (fits[4]) chose_special <= led_le;
    if (fits[5]) special <= chose_special;
  end

  // Whether OE's edges had to be timed, and whether its pulse was meant, shows only at edge 3.
  reg oe_setup_was_short = 0, oe_hold_is_short = 0, oe_hold_was_short = 0, was_dimming = 0;
  wire oe_setup_short = oe_age < TSU_OE;
  wire oe_hold_short = oe_edge && since_rise < TH_OE;
  always @(posedge clk) begin
    oe_hold_is_short <= !rise && (oe_hold_is_short || oe_hold_short);
    if (rise) begin
      oe_setup_was_short <= oe_setup_short;
      oe_hold_was_short <= oe_hold_is_short;
      was_dimming <= dimming;
    end
  end

  // The pulse of a switch may be short, if the sequence then goes on to its end. owed[n]: edge n is due next.
  reg [1:0] clocks_in_oe = 0;
  reg [5:3] owed = 0;
  wire may_be_switch = after[2] && clocks_in_oe == 1 && !rise;
  wire oe_is_short = oe_rise && oe_width < TW_OE;
  always @(posedge clk) begin
    clocks_in_oe <= led_oe_n ? 0 : clocks_in_oe + (rise && clocks_in_oe != 2);
    if (rise) owed <= owed << 1;
    else if (oe_is_short) owed[3] <= 1;
  end

  // Error detection loads the status at the third low sample of OE, and at each after it.
  reg [1:0] low_samples = 0;
  reg loaded = 0, loaded_early = 0, has_loaded = 0;
  always @(posedge clk) begin
    if (rise) low_samples <= led_oe_n ? 0 : low_samples + (low_samples != 2);
    if (led_oe_n) loaded <= 0;
    else if (rise && detecting && low_samples == 2) begin
      loaded <= 1;
      loaded_early <= oe_age < TW_ED2;
    end
    if (oe_rise && loaded) has_loaded <= 1;
  end
  assign detected = has_loaded;

  localparam TOO_MANY_CLOCKS = $clog2(LE_COMMANDS + 1);
  reg [$clog2(TOO_MANY_CLOCKS + 1)-1:0] clocks_in_le = 0;
  reg le_was_at_4 = 0;
  always @(posedge clk) begin
    clocks_in_le <= !led_le ? 0 : clocks_in_le + (rise && clocks_in_le != TOO_MANY_CLOCKS);
    le_was_at_4 <= led_le && (le_was_at_4 || rise && after[3]);
  end

  // A rule applies `when` something happens, and then `holds`.
  wire [16:0] applies;
  `define LEDSINK_RULE(number, name, when, holds) \
    assign applies[number] = when; \
    always @* if (applies[number]) name: assert (holds);
  `LEDSINK_RULE(0, tsu_D, rise, sdi_age >= TSU_D)
  `LEDSINK_RULE(1, th_D, sdi_edge, since_rise >= TH_D)
  `LEDSINK_RULE(2, tsu_L, rise, le_age >= TSU_L)
  `LEDSINK_RULE(3, th_L, le_edge, since_rise >= TH_L)
  `LEDSINK_RULE(4, tw_CLK, clk_edge, clk_width >= TW_CLK)
  `LEDSINK_RULE(5, fCLK, rise, since_rise >= F_CLK)
  `LEDSINK_RULE(6, cascade, rise, since_rise >= CASCADE)
  `LEDSINK_RULE(7, tw_L, le_fall, le_width >= TW_L)
  `LEDSINK_RULE(8, tw_OE, oe_rise || rise && owed != 0,
                (!oe_is_short || may_be_switch) && (!rise || (owed & ~fits[5:3]) == 0))
  `LEDSINK_RULE(9, row_ghost, row_change, was_oe_n && oe_width >= ROW_GHOST)
  `LEDSINK_RULE(10, row_switch, oe_fall && dimming, row_age >= ROW_SWITCH)
  `LEDSINK_RULE(11, stale_data, oe_fall, !led_le && le_age >= STALE_DATA)
  `LEDSINK_RULE(12, le_command, COUNTS_CLOCKS && le_fall, (LE_COMMANDS >> clocks_in_le) & 1)
  `LEDSINK_RULE(13, tsu_OE, starts_switch || rise && detecting,
                !oe_setup_short && !(starts_switch && oe_setup_was_short))
  `LEDSINK_RULE(14, th_OE, starts_switch || oe_edge && detecting,
                starts_switch ? !oe_hold_is_short && !oe_hold_was_short : !oe_hold_short)
  `LEDSINK_RULE(15, lost_latch, HAS_MODES && le_fall, le_was_at_4 || !after[3] && !blocked_at_4)
  `LEDSINK_RULE(16, accidental_switch, starts_switch, !was_dimming)
  `undef LEDSINK_RULE
  always @* if (oe_rise && loaded) tw_ED2: assert (!loaded_early);
  always @* if (dimming) dimming_in_mode: assert (!special_mode);

  // By their numbers: the last four rules need a mode switch, and the one before them a count of clocks.
  localparam [16:0] OF_THIS_PART = {{4{HAS_MODES != 0}}, COUNTS_CLOCKS != 0, {12{1'b1}}};
  reg [16:0] has_applied = 0;
  always @(posedge clk) has_applied <= has_applied | applies;
  assign exercised = (has_applied & OF_THIS_PART) == OF_THIS_PART;
endmodule
