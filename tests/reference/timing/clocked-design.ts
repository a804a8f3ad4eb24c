/** A small design with two clocks, a divider, a clock gate, latches, resets and a reused module, and constraints for it. */
export const verilog = `
module slice (a, b, s, y);
  input a, b, s; output y; wire n, x;
  $xor2_1 g1 (.A(a), .B(b), .X(x));
  $dlygate4sd3_1 g2 (.A(x), .X(n));
  $mux2_1 g3 (.A0(a), .A1(n), .S(s), .X(y));
endmodule
module top (ca, cb, rst, mode, i0, i1, o0, o1, o2, o3, o4);
  input ca, cb, rst, mode, i0, i1; output o0, o1, o2, o3, o4;
  wire ca1, can, half, halfn, gated, q0, q1, q2, y0, y1, y2, l0, l1, d0, d1, d2, one, t, z;
  $clkbuf_1 k1 (.A(ca), .X(ca1));
  $clkinv_1 k2 (.A(ca1), .Y(can));
  $dfrtp_1 div (.CLK(ca1), .D(halfn), .RESET_B(rst), .Q(half));
  $inv_1 divn (.A(half), .Y(halfn));
  $dlclkp_1 gate (.CLK(ca1), .GATE(q0), .GCLK(gated));
  $dfrtp_1 r0 (.CLK(ca1), .D(i0), .RESET_B(rst), .Q(q0));
  $dfxtp_1 r1 (.CLK(can), .D(i1), .Q(q1));
  slice u0 (.a(q0), .b(q1), .s(mode), .y(y0));
  slice u1 (.a(y0), .b(i1), .s(q0), .y(y1));
  $dfxtp_1 r2 (.CLK(cb), .D(y1), .Q(q2));
  slice u2 (.a(q2), .b(y1), .s(mode), .y(y2));
  $dfxtp_1 r3 (.CLK(half), .D(y2), .Q(o0));
  $dfxtp_1 r4 (.CLK(gated), .D(y0), .Q(o1));
  $dlygate4sd3_1 w0 (.A(q0), .X(d0));
  $dlygate4sd3_1 w1 (.A(d0), .X(d1));
  $dlxtn_1 la (.GATE_N(ca1), .D(d1), .Q(l0));
  $dlygate4sd3_1 w2 (.A(l0), .X(d2));
  $dlxtp_1 lb (.GATE(ca1), .D(d2), .Q(l1));
  $conb_1 tie (.HI(one));
  $xor2_1 w3 (.A(l1), .B(one), .X(o2));
  $nand2_1 w4 (.A(y2), .B(i0), .Y(o3));
  $ebufn_1 w5 (.A(q0), .TE_B(q1), .Z(t));
  $ebufn_1 w6 (.A(t), .TE_B(i0), .Z(z));
  $buf_1 w7 (.A(z), .X(o4));
endmodule`.replaceAll('$', 'sky130_fd_sc_hd__')

export const period = 2

const base = `
create_clock -name A -period ${period} [get_ports ca]
create_clock -name B -period 3 -waveform {0.5 1.5} [get_ports cb]
create_generated_clock -name H -source [get_ports ca] -divide_by 2 [get_pins div/Q]
set_input_delay 0.3 -clock A {i0 rst mode}
set_input_delay -max 0.4 -clock A -clock_fall i1
set_input_delay -min 0.1 -clock A -clock_fall i1
set_output_delay 0.2 -clock A [all_outputs]
`

export const constraints = Object.fromEntries(
  Object.entries({
    'ideal clocks': '',
    'propagated clocks': 'set_propagated_clock [all_clocks]',
    'latency and uncertainty': `
      set_clock_latency 0.2 [get_clocks A]
      set_clock_latency -source 0.15 [get_clocks B]
      set_clock_transition 0.2 [get_clocks {A B}]
      set_clock_uncertainty -setup 0.11 [get_clocks A]
      set_clock_uncertainty -hold 0.07 [get_clocks B]
      set_clock_uncertainty 0.3 -from [get_clocks A] -to [get_clocks H]`,
    'drivers and loads': `
      set_driving_cell -lib_cell sky130_fd_sc_hd__inv_1 -input_transition_rise 0.1 -input_transition_fall 0.1 {i0 i1}
      set_input_transition 0.3 {mode rst}
      set_load 0.05 [all_outputs]`,
    'case analysis': 'set_case_analysis 0 mode\nset_disable_timing -from B -to X [get_cells u1/g1]',
    'false paths': `
      set_false_path -from [get_clocks B] -to [get_clocks H]
      set_false_path -from [get_cells r1] -through [get_pins u0/g2/X] -through [get_pins u1/g3/X]
      set_false_path -hold -from i0 -to r0/D
      set_false_path -through [get_pins u2/b] -to o3`,
    'multicycle paths': `
      set_multicycle_path 2 -from [get_clocks A] -to [get_clocks B]
      set_multicycle_path 3 -setup -start -to [get_pins r3/D]
      set_multicycle_path 2 -hold -to [get_pins r3/D]
      set_multicycle_path 2 -setup -from [get_pins r0/CLK] -to [get_cells r4]`,
    'delay limits and groups': `
      set_clock_groups -asynchronous -group {A H} -group B
      set_max_delay 1.1 -from i0 -to o3
      set_min_delay 0.9 -to o4`,
  }).map(([name, text]) => [name, base + text]),
)
