// A serial port: eight data bits, no parity, one stop bit, and CYCLES clock cycles to a bit.
module bit_timer #(parameter CYCLES = 8, parameter FIRST = CYCLES) (input clk, input rst_n, input run, output tick);
  reg [$clog2(CYCLES)-1:0] count;
  assign tick = run && count == 0;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) count <= 0;
    else count <= !run ? FIRST - 1 : tick ? CYCLES - 1 : count - 1;
endmodule

module transmitter #(parameter CYCLES = 8) (input clk, input rst_n, input send, input [7:0] data, output tx, output busy);
  // The stop bit is the last 1 to leave the frame.
  reg [9:0] frame;
  wire tick;
  bit_timer #(CYCLES) timer (clk, rst_n, busy, tick);
  assign busy = frame != 0;
  assign tx = frame[0] || !busy;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) frame <= 0;
    else if (send && !busy) frame <= {1'b1, data, 1'b0};
    else if (tick) frame <= frame >> 1;
endmodule

module receiver #(parameter CYCLES = 8) (input clk, input rst_n, input rx, output reg [7:0] data, output reg valid);
  reg [1:0] low;
  reg [3:0] left;
  wire tick;
  bit_timer #(CYCLES, CYCLES / 2) timer (clk, rst_n, left != 0, tick);

  always @(posedge clk or negedge rst_n)
    if (!rst_n) {low, left, data, valid} <= 0;
    else begin
      low <= {low[0], !rx};
      valid <= tick && left == 1 && !low[1];
      if (left == 0) left <= low[1] ? 10 : 0;
      else if (tick) begin
        left <= left == 10 && !low[1] ? 0 : left - 1;
        if (left != 1) data <= {!low[1], data[7:1]};
      end
    end
endmodule

module uart #(parameter CYCLES = 8) (
  input clk,
  input rst_n,
  input send,
  input [7:0] tx_data,
  output tx,
  output busy,
  input rx,
  output [7:0] rx_data,
  output valid
);
  transmitter #(CYCLES) sending (clk, rst_n, send, tx_data, tx, busy);
  receiver #(CYCLES) receiving (clk, rst_n, rx, rx_data, valid);
endmodule
