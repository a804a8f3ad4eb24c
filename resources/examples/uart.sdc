# Constraints for uart.v. Times are in ns and loads in pF.
set period 1.8
create_clock -name core -period $period [get_ports clk]
set_clock_uncertainty -setup 0.05 [get_clocks core]
set_clock_transition 0.1 [get_clocks core]

# The logic outside takes a fifth of the cycle on each side.
set outside [expr {0.2 * $period}]
set inputs [all_inputs -no_clocks]
set_input_delay $outside -clock core $inputs
set_output_delay $outside -clock core [all_outputs]
set_input_transition 0.1 $inputs
set_load 0.01 [all_outputs]

# The reset is released in mid-cycle, clear of the registers' recovery and removal times.
set_input_delay [expr {$period / 2}] -clock core [get_ports rst_n]

# The line is not in step with the clock.
set_false_path -from [get_ports rx]
