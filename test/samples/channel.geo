// A 2 by 1 channel of two squares, periodic from bottom to top. The files in gmsh/ come from
//   gmsh -2 channel.geo -format msh22|msh41 [-bin]
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {0, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {2, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {5, 6};
Line(5) = {1, 4}; Line(6) = {2, 5}; Line(7) = {3, 6};
Curve Loop(1) = {1, 6, -3, -5}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -4, -6}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 2; Transfinite Surface{1, 2}; Recombine Surface{1};
Periodic Curve{3, 4} = {1, 2} Translate{0, 1, 0};
Physical Curve("entrée ouest") = {5};
Physical Curve("ends") = {5, 7};
Physical Curve("weir") = {6};
Physical Surface("reeds") = {1};
Physical Surface("water") = {1, 2};
Physical Curve("banks") = {1:4};
