ASMB,A
* Records where interrupts come, and what memory protect refuses, in LOG.
* It needs no cards, so that another emulator can run it for comparison.
      ORG 5
      JSB FENCE
      JSB TRAP      DMA's flag stands in for a card's.
      ORG 100B
START JSB RAISE
      STF 0
      NOP
      NOP
      JSB RAISE
      STF 0
      LDA 0
      NOP
      JSB RAISE
      STF 0
      JMP *+1
      NOP
      JSB RAISE
      STF 0
      JMP *+1,I
      DEF *+1
      CLF 7
      NOP
      NOP
      LDA =LUSER
      OTA 5
      STF 0
      STC 5
USER  STA 77B
      ISZ 77B
      JSB 77B
      JMP 77B
      STA 1
      LDA 77B
      LIA 1
      STO
      CLF 0
      LIA 20B
LAST  HLT 0
      ORG 200B
RAISE NOP
      CLF 0
      STC 6
      STF 6
      JMP RAISE,I
TRAP  NOP
      CLC 6,C
      LDA TRAP
      STA NEXT,I
      ISZ NEXT
      JMP TRAP,I
FENCE NOP
      LIA 5
      STA NEXT,I
      ISZ NEXT
      CPA =LLAST
      HLT 77B
      INA
      STA FENCE
      STC 5
      JMP FENCE,I
NEXT  DEF LOG
LOG   EQU 300B
      END
