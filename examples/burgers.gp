load "style.gp"
set output "burgers.png"
set title "Burgers:  T u = 0.004 u_xx − u u_x,  α = 0.8"
set xlabel "x"
set ylabel "u" rotate by 0
set key top right
array times = [0, 0.05, 0.2, 0.8]
array dashes = [3, 2, 1, 4]
plot for [i = 1:4] "burgers.dat" using 1:i + 1 with lines linestyle style("auto_switching") \
     dashtype dashes[i] title sprintf("t = %g", times[i])
