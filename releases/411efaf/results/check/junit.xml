<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="phreatic" tests="3" failures="0" errors="0">
  <testsuite name="models/well.json" tests="3" failures="0" errors="0" time="0.007">
    <testcase classname="models/well.json" name="discharge"></testcase>
    <testcase classname="models/well.json" name="boundaries.screen.flow"></testcase>
    <testcase classname="models/well.json" name="probes.gauge.head"></testcase>
  </testsuite>
</testsuites>
