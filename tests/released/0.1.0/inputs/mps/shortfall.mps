* Two quarries cannot supply three sites: 130 tonnes are wanted, and 110 exist.
* Free format, with names of any length.
NAME shortfall
ROWS
 N haulage
 L north_quarry
 L south_quarry
 G bridge
 G harbour
 G school
COLUMNS
 north_to_bridge  haulage 4  north_quarry 1
 north_to_bridge  bridge  1
 north_to_harbour haulage 9  north_quarry 1
 north_to_harbour harbour 1
 north_to_school  haulage 6  north_quarry 1
 north_to_school  school  1
 south_to_bridge  haulage 7  south_quarry 1
 south_to_bridge  bridge  1
 south_to_harbour haulage 3  south_quarry 1
 south_to_harbour harbour 1
 south_to_school  haulage 8  south_quarry 1
 south_to_school  school  1
RHS
 tonnes north_quarry 60  south_quarry 50
 tonnes bridge 45  harbour 55
 tonnes school 30
ENDATA
