# I/O timing of MBI5124 at 5 V, written by ledsink. Times are in ns.
# For a system clock of 50 MHz and 2 ns of board skew.

# If a PLL makes the system clock, name its output pin here in place of the port.
set system_clock [get_ports {clk}]
create_clock -name sys_clk -period 20.000 $system_clock

# CLK at its fastest. In system-clock cycles it is high for 1 and low for 1.
create_generated_clock -name led_clk -source $system_clock -edges {1 3 5} [get_ports {led_clk}]

# tsu(D) is 3 ns and th(D) is 5 ns.
set_output_delay -clock led_clk -max 5.000 [get_ports {led_sdi*}]
set_output_delay -clock led_clk -min -7.000 [get_ports {led_sdi*}]
set_multicycle_path -setup -start -to [get_ports {led_sdi*}] 1
set_multicycle_path -hold -start -to [get_ports {led_sdi*}] 1

# tsu(L) is 5 ns and th(L) is 30 ns.
set_output_delay -clock led_clk -max 7.000 [get_ports {led_le}]
set_output_delay -clock led_clk -min -32.000 [get_ports {led_le}]
set_multicycle_path -setup -start -to [get_ports {led_le}] 1
set_multicycle_path -hold -start -to [get_ports {led_le}] 2

# OE is not sampled by CLK. For blanking, its delay stays within 2 ns of CLK's.
set_output_delay -clock led_clk -max 18.000 [get_ports {led_oe_n}]
set_output_delay -clock led_clk -min 2.000 [get_ports {led_oe_n}]

# The row address is not sampled by CLK. For blanking, its delay stays within 2 ns of CLK's.
set_output_delay -clock led_clk -max 18.000 [get_ports {led_addr*}]
set_output_delay -clock led_clk -min 2.000 [get_ports {led_addr*}]
