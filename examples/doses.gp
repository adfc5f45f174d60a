load "style.gp"
set datafile separator ","
set output "doses.png"
set title "Six doses:  D y = −0.3 y,  α = 0.7"
set xlabel "hours"
set ylabel "amount"
set xtics 8
set autoscale xfix
set key Left reverse
plot "doses_conformable.csv" skip 1 with lines linestyle style("adaptive_runge_kutta") \
         title "conformable", \
     "doses_Caputo.csv" skip 1 with lines linestyle style("adaptive_caputo") title "Caputo"
