# Sourced by the launchers, with $root set to the repository.

java_command=${JAVA_HOME:+$JAVA_HOME/bin/}java
if ! command -v "$java_command" >/dev/null; then
  echo "error: no Java found; install JDK 17 or later, or set JAVA_HOME" >&2
  exit 1
fi

is_fresh() {
  [ -f "$root/$1/target/epikernel-$1.jar" ] && [ -f "$root/$1/target/built" ] &&
    [ -z "$(find "$root" \( -name target -o -name .git -o -path '*/src/test' \) -prune -o \
      \( -name pom.xml -o -path '*/src/main/*' \) -newer "$root/$1/target/built" -print | head -n 1)" ]
}

# Builds a module and what it needs, unless its jar is newer than every source.
build_if_stale() {
  is_fresh "$1" && return
  if ! command -v mvn >/dev/null; then
    echo "error: the project must be built, and Maven (mvn) is not installed" >&2
    exit 1
  fi
  mkdir -p "$root/$1/target"
  (
    # Jobs that start together take turns, and all but the first find the work done.
    if command -v flock >/dev/null; then flock 9; fi
    is_fresh "$1" && exit
    echo "Building epikernel..." >&2
    touch "$root/$1/target/building"
    cd "$root"
    if ! mvn -B -q -Dquick -Dmaven.test.skip -pl "$1" -am package </dev/null >"$1/target/build.log" 2>&1; then
      cat "$1/target/build.log" >&2
      echo "error: the build failed" >&2
      exit 1
    fi
    mv "$1/target/building" "$1/target/built"
  ) 9>"$root/$1/target/build.lock"
}
