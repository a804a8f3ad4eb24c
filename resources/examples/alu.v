// An eight-bit arithmetic and logic unit. Its adder is two uses of one module, whose structure synthesis keeps.
(* logic_style = "data_flow" *)
module add4 (input [3:0] a, input [3:0] b, input carry_in, output [3:0] sum, output carry_out);
  wire [4:0] carry;
  assign carry = {a & b | (a ^ b) & carry[3:0], carry_in};
  assign sum = a ^ b ^ carry[3:0];
  assign carry_out = carry[4];
endmodule

module alu (input [7:0] a, input [7:0] b, input [2:0] op, output reg [7:0] y, output carry, output zero);
  localparam ADD = 0, SUB = 1, AND = 2, OR = 3, XOR = 4, LEFT = 5, RIGHT = 6, LESS = 7;

  (* keep *) wire subtract;
  assign subtract = op == SUB || op == LESS;
  wire [7:0] operand = b ^ {8{subtract}};
  wire [7:0] sum;
  wire half;
  add4 low (.a(a[3:0]), .b(operand[3:0]), .carry_in(subtract), .sum(sum[3:0]), .carry_out(half));
  add4 high (.a(a[7:4]), .b(operand[7:4]), .carry_in(half), .sum(sum[7:4]), .carry_out(carry));

  always @*
    case (op)
      ADD, SUB: y = sum;
      AND: y = a & b;
      OR: y = a | b;
      XOR: y = a ^ b;
      LEFT: y = a << b[2:0];
      RIGHT: y = a >> b[2:0];
      default: y = {7'b0, !carry};
    endcase

  assign zero = y == 0;
endmodule
