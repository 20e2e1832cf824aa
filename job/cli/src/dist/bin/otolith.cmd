@echo off
rem Starts Otolith on Windows.
setlocal
set "OTOLITH_LIB=%~dp0..\lib"
set "OTOLITH_JAVA=java.exe"
if defined JAVA_HOME set "OTOLITH_JAVA=%JAVA_HOME:"=%\bin\java.exe"
if defined JAVA_HOME if exist "%OTOLITH_JAVA%" goto found
if not defined JAVA_HOME for %%j in (java.exe) do if not "%%~$PATH:j"=="" goto found
echo otolith: Java was not found; install version 17 or later, or correct JAVA_HOME. 1>&2
exit /b 1

:found
set "OTOLITH_COLLECTOR=-XX:+UseParallelGC -Xmn128m"
for %%c in (decode inspect locate simulate transmit) do if "%~1"=="%%c" set "OTOLITH_COLLECTOR=-XX:+UseSerialGC -Xmn16m"
if "%~1"=="decode" if not defined OTOLITH_JAVA_OPTS set "OTOLITH_COLLECTOR=-XX:+UseParallelGC -Xmn64m"
set OTOLITH_JAVA_OPTS 2>nul | findstr /r "XX:+Use[A-Za-z0-9]*GC" >nul && set "OTOLITH_COLLECTOR="
set OTOLITH_MORE=
if "%~1"=="decode" set OTOLITH_MORE="@%OTOLITH_LIB%\decode.options"
set OTOLITH_START=-jar "%OTOLITH_LIB%\otolith.jar"
if defined OTOLITH_CLASSPATH set OTOLITH_START=--add-opens=java.base/java.util=ALL-UNNAMED --add-opens=java.base/java.lang=ALL-UNNAMED --enable-native-access=ALL-UNNAMED -cp "%OTOLITH_LIB%\otolith.jar;%OTOLITH_CLASSPATH%" org.otolith.cli.Otolith
"%OTOLITH_JAVA%" "@%OTOLITH_LIB%\jvm.options" %OTOLITH_MORE% %OTOLITH_COLLECTOR% %OTOLITH_JAVA_OPTS% %OTOLITH_START% %*
exit /b %ERRORLEVEL%
