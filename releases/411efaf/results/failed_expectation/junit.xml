<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="phreatic" tests="3" failures="2" errors="0">
  <testsuite name="models/well.json" tests="3" failures="2" errors="0" time="0.033">
    <testcase classname="models/well.json" name="discharge"><failure message="discharge is 13643.944; wanted 136.44 ± 0.1 %, off by 9900 %">discharge is 13643.944; wanted 136.44 ± 0.1 %, off by 9900 %</failure></testcase>
    <testcase classname="models/well.json" name="boundaries.screen.flow"><failure message="boundaries.screen.flow is -13643.944; wanted -136.44 ± 0.2, off by 9900 %">boundaries.screen.flow is -13643.944; wanted -136.44 ± 0.2, off by 9900 %</failure></testcase>
    <testcase classname="models/well.json" name="probes.gauge.head"></testcase>
  </testsuite>
</testsuites>
