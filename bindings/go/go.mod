module tdag

go 1.19
