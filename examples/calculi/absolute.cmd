// Δ negates and ⊙ adds. They can also be typed as - and +.
Number x; Number size; Boolean positive;
x = Δ 7 ⊙ 2;
positive = (x ≤ 0) nand true;
size = if positive then x else Δ x
