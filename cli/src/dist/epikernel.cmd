@echo off
rem Runs the command line from the archive. JVM options go in EPIKERNEL_OPTS.
setlocal
set "JAVA_COMMAND=java"
if defined JAVA_HOME set "JAVA_COMMAND=%JAVA_HOME%\bin\java"
set "VECTORS="
for %%c in (run validate --version -V) do if "%~1"=="%%c" set "VECTORS=--add-modules=jdk.incubator.vector"
"%JAVA_COMMAND%" %VECTORS% %EPIKERNEL_OPTS% -jar "%~dp0epikernel-cli.jar" %*
exit /b %ERRORLEVEL%
