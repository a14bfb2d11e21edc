snopt-py 0.1.0, snopt: optimality conditions satisfied
2 iterations, objective 4

Options
3
1
1
0
1
1
2
2
0.5000000000000003
2.0
2.0
objno 0 0
suffix 0 2 8 0 0
sstatus
0 2
1 1
suffix 1 1 8 0 0
sstatus
0 4
suffix 4 2 3 0 0
rc
0 -1.3322676295501878e-15
1 -1.3322676295501878e-15
