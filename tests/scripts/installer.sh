#!/usr/bin/env bash
# The installer of scripts/common.sh, with stand-ins for apt-get, sudo and id that only record their calls.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/scripts" "$work/bin"
cp "$(dirname "$0")/../../scripts/common.sh" "$work/scripts"
cat >"$work/scripts/packages.txt" <<'END'
present   bash        command  bash
build     libabsent   file     include/absent-from-every-machine.h
optional  absent-too  command  absent-from-every-machine
END

stand_in() {
  printf '#!/bin/sh\n%s\n' "$2" >"$work/bin/$1"
  chmod +x "$work/bin/$1"
}
stand_in apt-get "echo \"apt-get \$*\" >>'$work/calls'"
stand_in sudo "echo sudo >>'$work/calls'; exec \"\$@\""

# expect SYSTEM USER_ID GROUPS EXIT_CODE CALLS MESSAGE: the last two are patterns.
expect() {
  echo "ID=$1" >"$work/os-release"
  stand_in id "echo $2"
  : >"$work/calls"
  local code=0 message calls
  message=$(PATH=$work/bin:$PATH SINCCONV_OS_RELEASE=$work/os-release \
    bash -euc "source '$work/scripts/common.sh'; need $3" 2>&1) || code=$?
  calls=$(tr '\n' ';' <"$work/calls")
  if [[ $code != "$4" || ! $calls =~ $5 || ! $message =~ $6 ]]; then
    echo "need $3 on $1 as user $2: exit $code, calls '$calls', message '$message'"
    exit 1
  fi
}

expect debian 0 present 0 '^$' '^$'
expect debian 0 "present build" 0 '^apt-get .*update;apt-get .*install -y --no-install-recommends libabsent;$' installing
expect debian 1000 "build optional" 0 '^sudo;apt-get .*update;sudo;apt-get .* libabsent absent-too;$' installing
expect fedora 0 "build optional" 1 '^$' 'missing.*libabsent absent-too'
expect fedora 0 "present optional" 0 '^$' 'absent-too.*going on without'
stand_in apt-get "exit 100"
expect debian 0 build 1 '^$' 'install them'
