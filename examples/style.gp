# The look of every figure. The colours stay distinct for colour-blind readers.
set encoding utf8
set terminal pngcairo size 720,420 font "sans,11" noenhanced
set grid linecolor "#dddddd" linetype 1
array colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000", "#56b4e9", "#888888"]
array marks = [7, 5, 9, 13, 11, 6, 4, 8]
do for [i = 1:8] {
    set linetype i linewidth 2 pointtype marks[i] linecolor rgb colours[i]
}
