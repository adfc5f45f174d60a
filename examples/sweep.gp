load "style.gp"
set output "sweep.png"
set title "T x = v,  T v = cos t − 0.3 v − x"
set xlabel "t"
set ylabel "α" rotate by 0
set cblabel "position x" offset 1,0
set palette defined @field
set autoscale fix
set cbrange [-3.5:3.5]
unset grid
plot "sweep.dat" with image notitle
