# shellcheck shell=bash
# What the scripts share: installing missing dependencies, and building. Everything here writes to standard error, so
# that standard output carries results alone.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
build_dir=${SINCCONV_BUILD_DIR:-$root/build}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

say() { echo "sincconv: $*" >&2; }

has_command() { command -v "$1" >/dev/null; }

# has_file PATH: whether PATH, which may hold wildcards, exists under one of the usual prefixes.
has_file() {
  local prefix prefixes
  IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}"
  for prefix in /usr /usr/local "${CONDA_PREFIX:-/usr}" "${prefixes[@]}"; do
    if compgen -G "$prefix/$1" >/dev/null; then return 0; fi
  done
  return 1
}

# missing_packages GROUP...: the Debian names of what those groups of packages.txt need and this machine lacks.
missing_packages() {
  local group package kind probe
  while read -r group package kind probe; do
    if [[ " $* " == *" $group "* ]] && ! "has_$kind" "$probe"; then echo "$package"; fi
  done < <(grep '^[a-z]' "$root/scripts/packages.txt")
}

is_debian() { grep -qsx 'ID=debian' "${SINCCONV_OS_RELEASE:-/etc/os-release}" && has_command apt-get; }

install_packages() {
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 -q)
  if [[ $(id -u) != 0 ]]; then
    has_command sudo || return 1
    apt=(sudo "${apt[@]}")
  fi
  say "installing with apt-get: $*"
  # One unreachable source must not stop us: the lists that we need may be there all the same.
  "${apt[@]}" update </dev/null >&2 || true
  "${apt[@]}" install -y --no-install-recommends "$@" </dev/null >&2
}

# need GROUP...: on Debian, installs what is missing. Elsewhere lists it, and stops unless all of it is optional.
need() {
  local missing required
  mapfile -t missing < <(missing_packages "$@")
  if ((${#missing[@]} == 0)); then return 0; fi
  if is_debian && install_packages "${missing[@]}"; then
    must_configure=1
    return 0
  fi
  say "these packages are missing (Debian's names): ${missing[*]}"
  required=$(missing_packages "${@/#optional/}")
  if [[ -z $required ]]; then
    say "they are optional: going on without them"
    return 0
  fi
  say "install them (on Debian, as root: apt-get install ${missing[*]}) and try again"
  exit 1
}

# configure [CMAKE OPTION]...: keeps the generator and the options of a build folder that already exists.
# shellcheck disable=SC2120 # the options are optional
configure() {
  local options=("$@")
  if [[ ! -f $build_dir/CMakeCache.txt ]] && has_command ninja; then options+=(-G Ninja); fi
  if ((${#options[@]} > 0)) || [[ -n ${must_configure:-} || ! -f $build_dir/cmake_install.cmake ]]; then
    cmake -S "$root" -B "$build_dir" --log-level=WARNING "${options[@]}" >&2
  fi
}

# build TARGET...
build() {
  cmake --build "$build_dir" --parallel "$jobs" --target "$@" >&2
}

# use_python [PACKAGE]...: makes build/venv with the Python tools and those packages, and activates it.
# shellcheck disable=SC2120 # the packages are optional
use_python() {
  need python
  [[ -x $build_dir/venv/bin/pip ]] || python3 -m venv "$build_dir/venv"
  # shellcheck disable=SC1091 # it was made just now
  source "$build_dir/venv/bin/activate"
  pip install --quiet --no-compile 'pip>=23.1' -r "$root/python/requirements.txt" "$@" >&2
}

# Installs sincconv in that environment.
#
# pip works in our own build folder, so the libraries are not compiled again. It leaves its settings in CMake's cache
# there, which is put back afterwards.
install_python() {
  local cache=$build_dir/CMakeCache.txt status=0
  cached() { sed -n "s/^$1:[A-Z]*=//p" "$cache"; }
  configure
  cp "$cache" "$cache.kept"
  rm -f "$build_dir/.skbuild-info.json"
  (cd "$root" && CMAKE_EXECUTABLE=$(cached CMAKE_COMMAND) CMAKE_GENERATOR=$(cached CMAKE_GENERATOR) \
    CMAKE_BUILD_PARALLEL_LEVEL=$jobs pip install . --verbose --no-build-isolation -Cbuild-dir="$build_dir" \
    -Ccmake.build-type="$(cached CMAKE_BUILD_TYPE)" -Ccmake.define.CMAKE_MAKE_PROGRAM="$(cached CMAKE_MAKE_PROGRAM)" >&2) ||
    status=$?
  mv "$cache.kept" "$cache"
  must_configure=1 configure
  return "$status"
}

# project_files [PATTERN]...: the files that git tracks or would, relative to the top of the project.
project_files() { git -C "$root" ls-files --cached --others --exclude-standard -- "$@"; }

# run_steps KIND NAME...: calls each function KIND_NAME, and says how long it took.
run_steps() {
  local step start
  for step in "${@:2}"; do
    declare -F "$1_$step" >/dev/null || { say "there is no $1 called $step" && exit 2; }
    start=$SECONDS
    "$1_$step"
    say "$1 $step passed in $((SECONDS - start)) s"
  done
}

# run_tests [CTEST OPTION]...
# shellcheck disable=SC2120 # the options are optional
run_tests() { ctest --test-dir "$build_dir" --output-on-failure --no-tests=error --parallel "$jobs" "$@"; }
