load "style.gp"
array titles = ["T y = t y,  α = 0.5", "T y = 1 + y²,  α = 0.5", "T y = −α y²,  α = 0.7"]
set xlabel "t"
set ylabel "y"
set key box opaque width -3 height 0.5 Left reverse
do for [i = 1:3] {
    set output sprintf("paper_%d.png", i)
    set title titles[i]
    if (i < 3) { set key top left } else { set key top right }
    data = sprintf("paper_%d.dat", i)
    plot data using 1:3 with lines linetype 1 linewidth 1.5 title "exact", \
         data every (i == 2 ? 20 : 80) using 1:2 with points linestyle style("predictor_corrector") \
              title "predictor-corrector, dt = 0.001"
}
