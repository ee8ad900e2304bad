@echo off
rem Runs the command line from the archive. JVM options go in EPIKERNEL_OPTS.
setlocal
set "JAVA_COMMAND=java"
if defined JAVA_HOME set "JAVA_COMMAND=%JAVA_HOME%\bin\java"
"%JAVA_COMMAND%" %EPIKERNEL_OPTS% -jar "%~dp0epikernel-cli.jar" %*
exit /b %ERRORLEVEL%
