// A bare HUB75 connector, with enough address lines for any row driver of the tests.
module connector (
    input hub_clk, hub_lat, hub_oe_n,
    input [5:0] hub_rgb,
    input a0, a1, a2, a3, a4, a5, a6, a7,
    output [16:0] seen  // Icarus drops inputs that nothing reads
);
    assign seen = {hub_clk, hub_lat, hub_oe_n, hub_rgb, a0, a1, a2, a3, a4, a5, a6, a7};
endmodule
