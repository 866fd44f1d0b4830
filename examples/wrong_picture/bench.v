// A controller that keeps every datasheet limit, and still shows the wrong picture: its data comes one clock late,
// as it does when a frame buffer's read latency is forgotten.
`timescale 1ns / 1ps
module bench;
    reg clk = 0;
    always #10 clk = !clk;

    wire hub_clk, hub_lat, hub_oe_n;
    wire [2:0] hub_addr;
    wire [5:0] pixel;
    scanner scanner (
        .clk(clk), .rst(1'b0),
        .hub_clk(hub_clk), .hub_rgb(pixel), .hub_lat(hub_lat), .hub_oe_n(hub_oe_n), .hub_addr(hub_addr)
    );

    reg [5:0] read = 0, hub_rgb = 0;
    always @(posedge hub_clk) read <= pixel;
    always @(negedge hub_clk) hub_rgb <= read;

    initial begin
        $dumpfile("bench.vcd");
        $dumpvars(1, bench);
        #300_000 $finish;
    end
endmodule
