"""Tiny made-up instances in the benchmark formats."""

SCHNEIDER = """\
StringID Type x    y    demand ReadyTime DueDate ServiceTime
D0       d    0.0  0.0  0.0    0.0       500.0   0.0
S1       f    15.0 20.0 0.0    0.0       500.0   0.0
C1       c    30.0 40.0 10.0   0.0       100.0   10.0

Q Vehicle fuel tank capacity /80.0/
C Vehicle load capacity /200.0/
r fuel consumption rate /1.0/
g inverse refueling rate /2.0/
v average Velocity /1.0/
"""

PENG = """\
ID,Type,x,y,demand,ReadyTime,DueTime,ServiceTime,Q,C,r,g,v
D0,D,0.0,0.0,0.0,0.0,500.0,0.0,80.0,200.0,1.0,2.0,1.0
S1,C,15.0,20.0,0.0,0.0,500.0,0.0,,,,,
C1,L,30.0,40.0,10.0,0.0,100.0,10.0,,,,,
C2,B,3.0,4.0,-19.0,0.0,400.0,10.0,,,,,
"""

XY = "NODE_COORD_SECTION\n1 0 0\n2 1 1\n3 3 4\n"

LKH = f"""\
NAME : tiny
TYPE : VRPB
DIMENSION : 3
VEHICLES : 1
CAPACITY : 10
EDGE_WEIGHT_TYPE : EXACT_2D
{XY}DEMAND_SECTION
1 0
2 4
3 5
BACKHAUL_SECTION
2 -1
DEPOT_SECTION
1
-1
EOF
"""

PYVRP = f"""\
NAME: tiny
TYPE: VRPB
DIMENSION: 3
CAPACITY: 10
EDGE_WEIGHT_TYPE: EUC_2D
{XY}DEMAND_SECTION
1 0
2 0
3 5
BACKHAUL_SECTION
1 0
2 4
3 0
DEPOT_SECTION
1
EOF
"""
