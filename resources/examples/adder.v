// An eight-bit adder with a carry in and a carry out.
module adder (input [7:0] a, b, input cin, output [7:0] sum, output cout);
  assign {cout, sum} = a + b + cin;
endmodule
