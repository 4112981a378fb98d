// A concrete dam with a cutoff on two layers, in metres. The dam's base is the notch in the ground.

Point(1) = {-60, 0, 0};
Point(2) = {-10, 0, 0};     // heel
Point(3) = {-10, -1.5, 0};
Point(4) = {-8, -1.5, 0};   // top of the cutoff
Point(5) = {10, -1.5, 0};
Point(6) = {10, 0, 0};      // toe
Point(7) = {60, 0, 0};
Point(8) = {60, -8, 0};
Point(9) = {-8, -8, 0};     // where the cutoff crosses the soil contact
Point(10) = {-60, -8, 0};
Point(11) = {-60, -20, 0};
Point(12) = {60, -20, 0};
Point(13) = {-8, -12, 0};   // tip of the cutoff

// Around the upper layer.
For i In {1:9}
  Line(i) = {i, i + 1};
EndFor
Line(10) = {10, 1};
// Below it.
Line(11) = {10, 11};
Line(12) = {11, 12};
Line(13) = {12, 8};
// The cutoff, in one part for each layer.
Line(14) = {4, 9};
Line(15) = {9, 13};

Curve Loop(1) = {-10:-1};
Plane Surface(1) = {1};
Curve Loop(2) = {11, 12, 13, 8, 9};
Plane Surface(2) = {2};

// Embedding makes the cutoff's edges sides of triangles.
Curve{14} In Surface{1};
Curve{15} In Surface{2};

Physical Surface("silty sand", 1) = {1};
Physical Surface("sand", 2) = {2};
Physical Curve("upstream", 11) = {1};
Physical Curve("downstream", 12) = {6};
Physical Curve("cutoff", 13) = {14, 15};
Physical Curve("base", 14) = {2:5};

// The size grows with the distance from the cutoff's tip and from the corners.
Field[1] = Distance;
Field[1].PointsList = {13};
Field[2] = Distance;
Field[2].PointsList = {2:6};
Field[3] = MathEval;
Field[3].F = "Min(2, Min(0.02 + 0.14 * F1, 0.08 + 0.16 * F2))";
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MshFileVersion = 4.1;
