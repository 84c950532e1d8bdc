* The fixed-head disc and drum loader. TOP is the last 64 words of core,
* and DATA is the data card's select code.
*
* It reads track 0, sector 0 over addresses 0 to 77, and waits at 77 for
* the sector's last word to arrive there and be run.
      ORG TOP+60B
START CLC 0,C
      LDA CW1
      OTA 6
      LDA CW2
      OTA 2
      STC 2
      LDA CW3
      OTA 2
      JMP GO
CW1   ABS 20000B+DATA CLC after the last word.
CW2   OCT 100000    Into core, from 0.
CW3   DEC -64
      ORG TOP+50B
GO    CLA
      OTA DATA+1    Read track 0, sector 0.
      LDA WAIT
      STA 77B
      STC 6,C
      STC DATA
WAIT  JMP 77B
      END
