# Constraints for the mapped alu.v. Times are in ns and loads in pF.
create_clock -name cycle -period 4.46
set_input_delay 0.1 -clock cycle [all_inputs]
set_output_delay 0.1 -clock cycle [all_outputs]
set_input_transition 0.1 [all_inputs]
set_load 0.01 [all_outputs]
