# Sourced by the launchers, with $java_command and $jar set.

terminal=none
[ -t 1 ] && terminal=$terminal,out
[ -t 2 ] && terminal=$terminal,err

# Under the C locale Java would garble arguments and file names such as β. It falls back to that
# locale if any that the environment names is not installed, of which `locale` complains.
case $(locale charmap 2>&1) in *' '* | '' | ANSI_X3.4* | *ASCII) export LC_ALL=C.UTF-8 ;; esac

# The optimising compiler is kept off the code that only loads a model, so that it reaches the hot loops sooner.
set -f
loading=
case ${1:-} in run | likelihood | fit | forecast)
  for package in expand syntax spec rates text; do
    loading="$loading -XX:CompileCommand=MaxNodeLimit,dev.epikernel.internal.$package.*::*,1"
  done
  for package in picocli org.objectweb java.util java.lang.invoke jdk; do
    loading="$loading -XX:CompileCommand=MaxNodeLimit,$package.*::*,1"
  done
  ;;
esac

# Generated code is compiled after a tenth of the usual calls, and the kernel is told so.
early='-XX:CompileCommand=CompileThresholdScaling,*CodeGenerated*::*,0.1'

# Runs allocate nothing, and the serial collector starts soonest. Two collectors cannot be named.
collector=-XX:+UseSerialGC
case "${EPIKERNEL_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" in *+Use*GC*) collector= ;; esac

# Page faults are dear, most of all in a virtual machine. Where there are no huge pages, Java would warn on standard output.
pages=
huge=/sys/kernel/mm/transparent_hugepage/enabled
if [ -r $huge ] && read -r modes <$huge; then
  case $modes in *'[madvise]'*) pages=-XX:+UseTransparentHugePages ;; esac
fi

exec "$java_command" -XX:+IgnoreUnrecognizedVMOptions -XX:CompileCommand=quiet "$early" -Depikernel.warmup.calls=640 \
  $collector $pages $loading -Depikernel.terminal=$terminal ${EPIKERNEL_OPTS:-} -jar "$jar" "$@"
