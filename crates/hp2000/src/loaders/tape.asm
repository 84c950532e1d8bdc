* The absolute tape loader. TOP is the last 64 words of core, and DATA
* is the select code of a reader or a link.
*
* It halts with 102077 at ten blank frames after a record, with 102011
* for a bad checksum, and with 102055 for an address that is its own.
      ORG TOP
START CLC 0
      CLA           Leader may be 65536 frames long.
NEXT  STA BLANK
SKIP  JSB FRAME
      SZA
      JMP RECORD
      ISZ BLANK
      JMP SKIP
      CLC DATA
      HLT 77B
      JMP START
RECORD CMA,INA
      STA COUNT
      JSB FRAME     The count's low byte means nothing.
      JSB WORD
      STA PLACE
      STA SUM
STORE LDB PLACE
      SSB
      JMP UNSAFE
      ADB LIMIT
      SSB,RSS
      JMP UNSAFE
      JSB WORD
      STA PLACE,I
      ADA SUM
      STA SUM
      ISZ PLACE
      ISZ COUNT
      JMP STORE
      JSB WORD
      LDB 0
      LDA TEN
      CPB SUM
      JMP NEXT
      HLT 11B
      JMP START
UNSAFE HLT 55B
      JMP START
WORD  NOP
      JSB FRAME
      ALF,ALF
      STA 1
      JSB FRAME
      IOR 1
      JMP WORD,I
FRAME NOP
      STC DATA,C
      SFS DATA
      JMP *-1
      LIA DATA
      AND BYTE
      JMP FRAME,I
LIMIT ABS -TOP
TEN   DEC -10
BYTE  OCT 377
BLANK NOP
COUNT NOP
PLACE NOP
SUM   NOP
      END
