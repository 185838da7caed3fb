@echo off
rem Runs the isam command on Windows. Put this directory on your PATH, or link this file into one
rem that is. It does what bin/isam does, and docs/cli.md has the settings.
setlocal DisableDelayedExpansion

rem A link's target stands in brackets in its directory listing.
set "script=%~f0"
for /f "tokens=2 delims=[]" %%t in ('dir /a:l "%~f0" 2^>nul ^| "%SystemRoot%\System32\find.exe" "<SYMLINK>"') do set "script=%%t"
pushd "%~dp0"
for %%s in ("%script%") do for %%j in ("%%~dps..\target\isam4j-cli.jar") do set "jar=%%~fj"
popd
if not exist "%jar%" (
  >&2 echo isam: "%jar%" is missing. Build it with: mvn package -DskipTests
  exit /b 2
)

set "java="
for %%j in (java.exe) do set "java=%%~$PATH:j"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java.exe"
if not exist "%java%" (
  >&2 echo isam: found no Java. Install Java 17 or later, and put it on the PATH or set JAVA_HOME.
  exit /b 2
)

rem The JVM would write its remarks on an unusable archive into the results.
set "common=-Xlog:disable -XX:-UsePerfData -XX:-VerifySharedSpaces"
rem A search is over before the optimizing compiler can help.
if "%~1"=="find" set "common=%common% -XX:TieredStopAtLevel=1"

rem An archive fits one jar and one Java, so their sizes and times make its name.
for %%a in ("%jar%") do for %%b in ("%java%") do set "stamp=%%~za%%~ta%%~zb%%~tb"
set "stamp=%stamp::=%"
set "stamp=%stamp:/=%"
set "stamp=%stamp: =%"
set "archive=%LOCALAPPDATA%\isam4j\%stamp%.jsa"
if defined LOCALAPPDATA if not exist "%archive%" call :make_archive <nul >nul 2>&1
set "share="
for %%a in ("%archive%") do if exist %%a if %%~za gtr 0 set share="-XX:SharedArchiveFile=%%~a"

"%java%" %common% %share% %ISAM_OPTS% -jar "%jar%" %*
exit /b %errorlevel%

:make_archive
set "work=%archive%.%random%%random%"
mkdir "%work%" || exit /b
forfiles /p "%LOCALAPPDATA%\isam4j" /m *.jsa /d -30 /c "cmd /c del /f @path"
>"%work%\sample.csv" echo name,born
>>"%work%\sample.csv" echo Ada,1815-12-10 12:00
"%java%" %common% -jar "%jar%" index "%work%\sample.csv" --key born:date
"%java%" %common% "-XX:DumpLoadedClassList=%work%\classes" -jar "%jar%" find "%work%\sample.csv" born --from=1815-12-10 --json
"%java%" %common% -Xshare:dump "-XX:SharedClassListFile=%work%\classes" "-XX:SharedArchiveFile=%work%\archive" -cp "%jar%"
rem An empty archive says that this Java cannot make one.
if not exist "%work%\archive" type nul >"%work%\archive"
move /y "%work%\archive" "%archive%"
rmdir /s /q "%work%"
exit /b
