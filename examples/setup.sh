# Shared by the run scripts: moves to the top of the checkout, and installs what is missing.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# One compiler per core, as far as memory allows 2 GiB for each.
jobs=$(getconf _NPROCESSORS_ONLN)
if [ -r /proc/meminfo ]; then
    jobs=$(awk -v jobs="$jobs" '/^MemTotal/ { fit = int($2 / 2097152); if (fit < 1) fit = 1
                                              print (fit < jobs ? fit : jobs) }' /proc/meminfo)
fi

# Compilers touch much fresh memory, which takes a fifth less time in huge pages.
huge_pages=(env GLIBC_TUNABLES=glibc.malloc.hugetlb=1)

has_command() { command -v "$1" >/dev/null; }
has_apt() { has_command apt-get && has_command dpkg-query; }

# is_present PACKAGE PROOF, where PROOF is a command or a <header> that the package brings.
is_present() {
    if [[ $2 != "<"* ]]; then
        has_command "$2"
    elif has_apt; then
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
    else
        printf '#if !__has_include(%s)\n#error\n#endif\n' "$2" |
            "${CXX:-c++}" -E -x c++ - >/dev/null 2>&1
    fi
}

# require PACKAGE:PROOF... installs the missing Debian packages, or lists them and stops.
require() {
    local item missing=() as_root=(env)
    for item; do
        is_present "${item%%:*}" "${item#*:}" || missing+=("${item%%:*}")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" -eq 0 ] || as_root=(sudo env)
    if ! has_apt || ! has_command "${as_root[0]}"; then
        echo "Please install these, by their Debian names, and run again: ${missing[*]}" >&2
        exit 1
    fi
    echo "Installing with apt-get: ${missing[*]}"
    "${as_root[@]}" apt-get update -qq || echo "Going on with the package lists at hand." >&2
    "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -y -qq \
        -o DPkg::Lock::Timeout=120 --no-install-recommends "${missing[@]}" >/dev/null
}

# build PRESET [TARGET...]
build() {
    cmake --preset "$1" --log-level=WARNING >/dev/null
    "${huge_pages[@]}" cmake --build --preset "$1" --parallel "$jobs" ${2:+--target "${@:2}"}
}

basic_packages=("g++:${CXX:-c++}" make:make cmake:cmake 'libboost-dev:<boost/numeric/odeint.hpp>'
    gnuplot-nox:gnuplot)
sundials_packages=('libsundials-dev:<cvode/cvode.h>')
eigen_packages=('libeigen3-dev:<eigen3/Eigen/Core>')
ceres_packages=('libceres-dev:<ceres/solver.h>')
mpi_packages=('libboost-mpi-dev:<boost/mpi.hpp>'
    'libboost-serialization-dev:<boost/serialization/vector.hpp>' openmpi-bin:mpirun)
