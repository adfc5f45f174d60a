load "style.gp"
set terminal pngcairo size 1000,460 font "sans,11" noenhanced
set datafile separator ","
array files = ["example_1", "example_2", "example_3", "lorenz", "robertson", "caputo"]
array titles = ["T y = t y,  α = 0.5", "T y = 1 + y²,  α = 0.5", "T y = −α y²,  α = 0.7", \
                "Lorenz,  α = 0.9", "Robertson (stiff),  α = 0.8", \
                "Caputo:  D y = y (1 − y),  α = 0.7"]
array usual = ["predictor_corrector", "adaptive_adams", "rescaled dopri5", \
               "graded predictor_corrector", "graded rescaled RK4", "CVODE Adams", \
               "adaptive_runge_kutta", "auto_switching"]
array stiff = ["predictor_corrector", "adaptive_adams", "rescaled dopri5", \
               "graded adams_moulton", "rescaled rosenbrock4", "CVODE BDF", "radau", "auto_switching"]
array memory = ["caputo", "adaptive_caputo"]
method(i, m) = i < 5 ? usual[m] : i == 5 ? stiff[m] : memory[m]
count(i) = i < 5 ? |usual| : i == 5 ? |stiff| : |memory|
error_of(name) = strcol("method") eq name ? column("error") : NaN
set logscale xy
set format xy "%.0e"
unset mxtics
unset mytics
do for [i = 1:|files|] {
    set output sprintf("work_precision_%s.png", files[i])
    data = sprintf("work_precision_%s.csv", files[i])
    set multiplot layout 1,2 title titles[i] margins 0.09,0.97,0.29,0.9 spacing 0.09
    set ylabel "error"
    set xlabel "evaluations of f"
    set key at screen 0.5,0.01 center bottom vertical maxrows 3 Left reverse
    plot for [m = 1:count(i)] data using "evaluations":(error_of(method(i, m))) \
        with linespoints linestyle style(method(i, m)) title method(i, m)
    unset key
    unset ylabel
    set xlabel "seconds"
    plot for [m = 1:count(i)] data using "seconds":(error_of(method(i, m))) \
        with linespoints linestyle style(method(i, m))
    unset multiplot
}
