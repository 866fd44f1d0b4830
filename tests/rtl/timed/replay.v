// Plays changes.txt into the model that +model=N chooses. The test writes models.vh. The timescale is not the model's.
`timescale 1ps/1ps

module replay;
    localparam PROBE = 4;

    reg [3:0] pins;  // oe_n, le, sdi, clk
    reg [63:0] open_led = 64'h0421;
    reg ping = 0, pong = 0;
    integer model, file, pin, level;
    reg [63:0] delay;

    `include "models.vh"

    always @(ping) pong <= ping;

    initial begin
        if (!$value$plusargs("model=%d", model)) $fatal;
        file = $fopen("changes.txt", "r");
        while ($fscanf(file, "%d %d %d\n", delay, pin, level) == 3) begin
            if (delay != 0) #(delay);
            else if ($time != 0) begin  // the same instant, some delta cycles later
                ping = !ping;
                @(pong);
            end
            if (pin == PROBE) probe;
`ifndef VERILATOR
            else if (level > 1) pins[pin] = level == 2 ? 1'bx : 1'bz;
`endif
            else pins[pin] = level[0];
        end
        conclude;
        $finish;
    end
endmodule
