// Models of MBI5168, each with its own parameters and its own planted fault, on one healthy controller.
`timescale 1ns/1ps

module runs;
    reg sdi = 0, clk = 0, le = 0, oe_n = 1;
    reg short_clk = 0, long_clk = 0, hasty_clk = 0, spiky_clk = 0, spiky_le = 0;
    reg stuck_low = 0, stuck_high = 1;
    integer row, column;

    `define ON(CLK, LE, OE_N) (.sdi(sdi), .clk(CLK), .le(LE), .oe_n(OE_N), .sdo(), .out_n())
    mbi5168_timed #(.CHAIN(2), .PANEL(1), .STRICT(1)) healthy `ON(clk, le, oe_n);
    mbi5168_timed #(.PANEL(1), .BITS(16)) one_of_two `ON(clk, le, oe_n);
    mbi5168_timed unstated `ON(short_clk, le, oe_n);
    mbi5168_timed #(.CHAIN(2), .PANEL(1)) transparent `ON(clk, stuck_high, oe_n);
    mbi5168_timed #(.CHAIN(2), .PANEL(1)) dead_le `ON(clk, stuck_low, stuck_high);
    mbi5168_timed #(.CHAIN(2)) dead_le_chain `ON(clk, stuck_low, stuck_high);
    mbi5168_timed #(.CHAIN(2), .PANEL(1)) dark `ON(clk, le, stuck_high);
    mbi5168_timed #(.CHAIN(2)) dark_chain `ON(clk, le, stuck_high);
    mbi5168_timed #(.CHAIN(2), .STRICT(1)) dark_strict `ON(clk, le, stuck_high);
    mbi5168_timed #(.CHAIN(2), .STRICT(1), .WAIVE("row-ghost,  Never-Lit")) dark_waived `ON(clk, le, stuck_high);
    mbi5168_timed #(.PANEL(1), .BITS(16)) a_clock_short `ON(short_clk, le, oe_n);
    mbi5168_timed #(.BITS(16)) a_clock_short_chain `ON(short_clk, le, oe_n);
    mbi5168_timed #(.CHAIN(2), .PANEL(1)) a_clock_over `ON(long_clk, le, oe_n);
    mbi5168_timed spiky `ON(spiky_clk, spiky_le, oe_n);
    mbi5168_timed #(.MESSAGE_LIMIT(3)) hasty `ON(hasty_clk, le, oe_n);
    mbi5168_timed #(.WAIVE("tw(CLK)")) hasty_waived `ON(hasty_clk, le, oe_n);
    mbi5168_timed #(.WAIVE("tw(CKL) cascade")) mistyped `ON(clk, le, oe_n);

    // Raises the spikes for one delta cycle.
    reg ping = 0, pong = 0;
    always @(ping) pong <= ping;
    task spike;
        begin
            {spiky_clk, spiky_le} = 2'b11;
            ping = !ping;
            @(pong) {spiky_clk, spiky_le} = 2'b00;
        end
    endtask

    `define END(CHIP, NAME) CHIP.finish; $display("%0s: %0d %0d %0d", NAME, CHIP.errors, CHIP.warnings, CHIP.waived);

    initial begin
        for (row = 0; row < 4; row = row + 1) begin
            for (column = 0; column <= 16; column = column + 1) begin
                #50 sdi = !sdi;
                #50 long_clk = 1;
                {clk, spiky_clk, hasty_clk} = {3{column < 16}};
                short_clk = column < 15;
                #19 hasty_clk = 0;
                #31 {clk, spiky_clk, short_clk, long_clk} = 0;
            end
            #50 {le, spiky_le} = 2'b11;
            #50 {le, spiky_le} = 2'b00;
            #200 oe_n = 0;
            #500 oe_n = 1;
            if (row == 2) #100 spike;
        end
        `include "endings.vh"
        $finish;
    end
endmodule
