create_clock -name clk -period 2 [get_ports clk]
# The inputs come from other domino gates: they rise in evaluation, and fall in precharge.
set_input_delay -clock clk -rise 0.3 [get_ports {a b c d e}]
set_input_delay -clock clk -clock_fall -fall 0.2 [get_ports {a b c d e}] -add_delay
set_output_delay -clock clk -clock_fall 0 [get_ports y]
set_input_transition 0.05 [all_inputs]
set_load 0.005 [all_outputs]
