# Draws the three fields that patterns.cpp has written. `plot` has no picture of this kind.
set encoding utf8
set terminal pngcairo size 1000,380 font "sans,11" noenhanced
set output "patterns.png"
array times = [0, 4, 20]
set palette defined (0 '#2a1a5e', 1 '#31688e', 2 '#2a9d8f', 3 '#9ccf5a', 4 '#fdf3a8')
set cbrange [-1:1]
set cblabel "u" rotate by 0
set size square
set autoscale fix
unset xtics
unset ytics
set multiplot layout 1,3 margins 0.02,0.9,0.04,0.82 spacing 0.02 \
    title "Allen-Cahn:  T u = 0.0004 Δu + u − u³,  α = 0.8"
do for [i = 1:3] {
    if (i < 3) { unset colorbox } else { set colorbox }
    set title sprintf("t = %g", times[i])
    plot "patterns.dat" index i - 1 matrix with image notitle
}
unset multiplot
