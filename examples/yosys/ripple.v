// A map for Yosys's `techmap`, with one AND for each carry. Yosys's own adders are shallow, and take several.

// Sums, differences and comparisons. Yosys tries its maps in the order of their names.
(* techmap_celltype = "$alu" *)
module _00_ripple_alu (A, B, CI, BI, X, Y, CO);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  input CI, BI;
  output [Y_WIDTH-1:0] X, Y, CO;

  wire [Y_WIDTH-1:0] left, widened;
  \$pos #(.A_SIGNED(A_SIGNED), .A_WIDTH(A_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_a (.A(A), .Y(left));
  \$pos #(.A_SIGNED(B_SIGNED), .A_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) widen_b (.A(B), .Y(widened));
  wire [Y_WIDTH-1:0] right = widened ^ {Y_WIDTH{BI}};
  wire [Y_WIDTH-1:0] carry_in = {CO, CI};
  assign X = left ^ right;
  assign Y = X ^ carry_in;
  assign CO = left ^ (X & (left ^ carry_in));
endmodule

// The full adders inside products and long sums.
(* techmap_celltype = "$fa" *)
module _00_ripple_fa (A, B, C, X, Y);
  parameter WIDTH = 1;
  input [WIDTH-1:0] A, B, C;
  output [WIDTH-1:0] X, Y;

  assign Y = A ^ B ^ C;
  assign X = A ^ ((A ^ B) & (A ^ C));
endmodule
