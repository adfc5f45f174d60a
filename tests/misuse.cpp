// Each case must fail to compile, with the words that follow its name in the message.
#include <conformable/conformable.hpp>
#include <conformable/rescaled.hpp>

#include <boost/numeric/odeint/stepper/adams_bashforth.hpp>

using namespace conformable;

inline void relax(const double& y, double& f, double /*t*/) {
    f = -y;
}

void misuse([[maybe_unused]] double& y) {
#ifdef multistep // assume equal steps
    rescaled(boost::numeric::odeint::adams_bashforth<3, double>(), 0.5);
#endif
#ifdef rescaled_twice // fractional already
    rescaled(heun<double>(0.5), 0.5);
#endif
#ifdef wrong_system // must be callable as system
    caputo<double>(0.5).do_step([](double x) { return -x; }, y, 0.0, 0.1);
#endif
#ifdef complex_value // Value must be a real
    heun<std::complex<double>, std::complex<double>> stepper(0.5);
#endif
#ifdef text_as_order // alpha must be a number
    heun<double> stepper("0.5");
#endif
#ifdef bool_event // not a bool
    integrate_until(adaptive_adams<double>(0.5, 1e-6, 1e-6), relax, y, 0.0, 1.0, 0.1,
                    [](double x, double) { return x < 0.5; });
#endif
#ifdef event_without_dense_output // needs a Dense Output Stepper
    integrate_until(heun<double>(0.5), relax, y, 0.0, 1.0, 0.1, [](double x, double) { return x; });
#endif
}
