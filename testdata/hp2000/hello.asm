ASMB,A
* Prints a greeting on the teleprinter at select code 11.
TTY   EQU 11B
      ORG 100B
START LDA PRINT
      OTA TTY
      LDB FIRST
NEXT  LDA 1,I       Two characters to a word, the left one first.
      ALF,ALF
      JSB PUT
      LDA 1,I
      JSB PUT
      INB
      CPB LAST
      HLT 77B
      JMP NEXT
PUT   NOP
      AND =B377
      OTA TTY
      STC TTY,C
      SFS TTY
      JMP *-1
      JMP PUT,I
PRINT OCT 120000
FIRST DEF TEXT
LAST  DEF TEXT+7
TEXT  ASC 6,HELLO, WORLD
      OCT 6412      Return and Line Feed.
      END
