// A first-in, first-out queue on one clock. `q` shows the oldest word while the queue is not empty.
module fifo #(parameter WIDTH = 8, parameter ADDRESS = 2) (
  input clk,
  input rst_n,
  input push,
  input pop,
  input [WIDTH-1:0] d,
  output [WIDTH-1:0] q,
  output empty,
  output full
);
  reg [WIDTH-1:0] words [0:(1 << ADDRESS) - 1];
  // The top bit of each pointer counts laps, and tells full from empty.
  reg [ADDRESS:0] head, tail;

  assign empty = head == tail;
  assign full = head == {~tail[ADDRESS], tail[ADDRESS-1:0]};
  assign q = empty ? {WIDTH{1'b0}} : words[head[ADDRESS-1:0]];

  always @(posedge clk)
    if (push && !full) words[tail[ADDRESS-1:0]] <= d;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      head <= 0;
      tail <= 0;
    end else begin
      if (push && !full) tail <= tail + 1'b1;
      if (pop && !empty) head <= head + 1'b1;
    end
endmodule
