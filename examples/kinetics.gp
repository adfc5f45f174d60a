load "style.gp"
set datafile separator ","
set output "kinetics.png"
set title "Robertson's reactions,  α = 0.8"
set xlabel "t"
set ylabel "concentration"
set logscale x
set format x "%.0e"
set xtics 1e-6, 100
set autoscale xfix
set rmargin 4
set key center left Left reverse
plot "kinetics.csv" using "t":"A" with lines linestyle style("radau") title "A", \
     "" using "t":(1e4 * column("B")) with lines linestyle style("radau") dashtype 3 title "10 000 B", \
     "" using "t":"C" with lines linestyle style("radau") dashtype 2 title "C"
