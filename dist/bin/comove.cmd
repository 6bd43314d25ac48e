@echo off
rem Runs Comove from its archive. JAVA_HOME chooses the Java runtime, and JAVA_OPTS adds options for
rem it, such as -Xmx16g, to those in conf\jvm.options. COMOVE_CLASSPATH adds jars, such as a backend.
setlocal EnableExtensions DisableDelayedExpansion

set "COMOVE_JAVA=java.exe"
if defined JAVA_HOME set "COMOVE_JAVA=%JAVA_HOME:"=%\bin\java.exe"
if defined JAVA_HOME if exist "%COMOVE_JAVA%" goto run
if not defined JAVA_HOME where /q java.exe && goto run
echo comove: Java 17 or later is needed; put it on the PATH or set JAVA_HOME>&2
exit /b 1

:run
if defined COMOVE_CLASSPATH goto extended
"%COMOVE_JAVA%" "@%~dp0..\conf\jvm.options" %JAVA_OPTS% -jar "%~dp0..\comove.jar" %*
exit /b %ERRORLEVEL%

:extended
set "COMOVE_JARS=%~dp0..\comove.jar;%COMOVE_CLASSPATH:"=%"
"%COMOVE_JAVA%" "@%~dp0..\conf\jvm.options" %JAVA_OPTS% --enable-native-access=ALL-UNNAMED -cp "%COMOVE_JARS%" comove.cli.Main %*
exit /b %ERRORLEVEL%
