load "style.gp"
set output "attractor.png"
stats "attractor.dat" using (first = $1, second = $2, third = $3) nooutput
set title sprintf("Lorenz,  α = 0.8:  exponents %.3f, %.3f and %.3f per unit of τ", first, second, third)
set datafile separator ","
set xlabel "x"
set ylabel "z" rotate by 0
plot "attractor.csv" using "x":"z" with lines linestyle style("adaptive_runge_kutta") linewidth 0.6 \
    notitle
