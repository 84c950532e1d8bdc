* The 7900 loader. TOP is the last 64 words of core, and DATA is the data
* card's select code.
*
* It reads the 6144 words of cylinder 0 under heads 0 and 1 to 2011, and
* calls them through 2055. They find the select code in the word that
* follows the call.
CMD   EQU DATA+1
      ORG TOP
START CLC 0,C
      CLB
      OTB DATA      Cylinder 0.
      STC DATA,C
      LDA SEEK
      OTA CMD
      STC CMD,C
      SFS DATA
      JMP *-1
      OTB DATA      Head 0, sector 0.
      STC DATA,C
      SFS CMD
      JMP *-1
      LDA CW1
      OTA 6
      LDA CW2
      OTA 2
      STC 2
      LDA CW3
      OTA 2
      LDA READ
      OTA CMD
      STC DATA,C
      STC 6,C
      STC CMD,C
      SFS CMD
      JMP *-1
      JSB ENTRY,I
CW1   ABS 120000B+DATA STC for each word, and CLC after the last.
SEEK  OCT 30000
READ  OCT 20000
CW2   OCT 102011
CW3   DEC -6144
ENTRY DEF 2055B,I
      END
