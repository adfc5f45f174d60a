load "style.gp"
set datafile separator ","
set output "indometacin.png"
set title "Indometacin in plasma (Kwan and others, 1976):  D y = −k y"
set xlabel "hours"
set ylabel "µg/ml"
set logscale y
set yrange [0.02:7]
set key box opaque height 0.5 Left reverse
plot "indometacin_classical.csv" skip 1 with lines linestyle style("classical") title "classical", \
     "indometacin_conformable.csv" skip 1 with lines linestyle style("adaptive_runge_kutta") \
         title "conformable", \
     "indometacin_Caputo.csv" skip 1 with lines linestyle style("adaptive_caputo") title "Caputo", \
     "indometacin.csv" skip 1 with points linetype 1 pointtype 7 title "subject 1"
