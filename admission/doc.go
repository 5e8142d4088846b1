// Package admission is how a certificate or a covered warrant comes to be traded (art. 2, 4 to 7,
// 10 and 11). It needs no book and no clock.
//
// An [Application] holds the facts: who applies, for what, and on which document. Many are
// matters of judgement, so they are inputs, and one left at zero is not established.
// [Application.Unmet] lists every requirement that the facts fall short of, which is all that a
// Specialist needs to check a draft.
//
// A [Register] is the venue's side, the procedure of art. 7. It keeps a numbered [File] for each
// application:
//
//	Submit     opens the file
//	Complete   starts the 7 business days, and puts the file at the back of the queue
//	Interrupt  stops them, and gives the applicant 2 months to answer
//	Admit      ends the file at the head of the queue with an instrument ready to list
//
// The venue may also defer or reject, and the applicant withdraw. Each command takes the day on
// which it is given, and a refused one changes nothing.
//
// A Specialist with many issues under one programme applies once [ForProgramme]. After
// [Register.Declare], each issue is an application [UnderProgramme], complete as it arrives. A
// change to the programme calls for an application [ForConfirmation], and new issues wait for it.
//
// Once the instrument trades, a [Notice] is what its Specialist must tell the venue (art. 10).
// Package market turns an admitted file and a notice into its commands, with FromAdmission and
// FromNotice.
package admission
