load "style.gp"
set terminal pngcairo size 1000,400 font "sans,11" noenhanced
set output "relaxation.png"
array names = ["classical", "conformable, α = 0.6", "Caputo, α = 0.6"]
array dashes = [4, 2, 1]
set multiplot layout 1,2 title "Relaxation:  D y = −y,  y(0) = 1"
set xlabel "t"
set ylabel "y"
plot [0:4] for [i = 1:3] "relaxation.dat" index i - 1 with lines dashtype dashes[i] title names[i]
unset key
set logscale xy
set format y "%.0e"
plot [0.1:40][1e-6:1] for [i = 1:3] "relaxation.dat" index i - 1 with lines dashtype dashes[i]
unset multiplot
