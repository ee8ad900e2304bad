# Sourced by the launchers, with $java_command and $jar set.

terminal=none
[ -t 1 ] && terminal=$terminal,out
[ -t 2 ] && terminal=$terminal,err

# Under the C locale Java would garble arguments and file names such as β.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac

# The JVM warns about the incubator module whenever it is added, so only commands that gain by it get it.
vectors=
case ${1:-} in run | validate | --version | -V) vectors=--add-modules=jdk.incubator.vector ;; esac

# Generated code is compiled after a tenth of the usual calls, and the kernel is told so.
early='-XX:CompileCommand=CompileThresholdScaling,*CodeGenerated*::*,0.1'

# Runs allocate nothing, and the serial collector starts soonest. Two collectors cannot be named.
collector=-XX:+UseSerialGC
case "${EPIKERNEL_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" in *+Use*GC*) collector= ;; esac

exec "$java_command" -XX:+IgnoreUnrecognizedVMOptions -XX:CompileCommand=quiet "$early" -Depikernel.warmup.calls=640 \
  $collector $vectors -Depikernel.terminal=$terminal ${EPIKERNEL_OPTS:-} -jar "$jar" "$@"
