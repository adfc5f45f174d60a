# The look of every figure. Methods differ in their marks as well as in their colours.
set encoding utf8
set terminal pngcairo size 720,420 font "sans,11" noenhanced
set grid linecolor "#dddddd" linetype 1

# A line style stands for one method in every figure that these scripts draw.
array methods = ["predictor_corrector", "graded predictor_corrector", "adaptive_adams", \
                 "adaptive_runge_kutta", "radau", "graded adams_moulton", "rescaled dopri5", \
                 "graded rescaled RK4", "rescaled rosenbrock4", "CVODE Adams", "CVODE BDF", \
                 "caputo", "adaptive_caputo", "auto_switching"]
array colours = ["#0072b2", "#56b4e9", "#d55e00", "#882255", "#009e73", "#332288", "#e69f00", \
                 "#999933", "#88ccee", "#7f4f24", "#ee6677", "#cc79a7", "#00a0b0", "#000000"]
array marks = [7, 6, 5, 13, 9, 8, 11, 10, 12, 4, 2, 14, 15, 1]
do for [i = 1:|methods|] {
    set style line i linewidth 2 pointtype marks[i] linecolor rgb colours[i]
}
style(name) = int(sum [k = 1:|methods|] (methods[k] eq name ? k : 0))

# Data and exact solutions are black, and a field takes colours that no method has.
set linetype 1 linewidth 2 linecolor rgb "#000000"
field = '(-1 "#3b1f5c", 0 "#ffffff", 1 "#8a6d00")'
